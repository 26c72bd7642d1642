using EnSweep.Cluster.Coordination;
using EnSweep.Experiments;
using EnSweep.Experiments.Runs;
using EnSweep.Reporting.Replays;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Server.Api;

/// <summary>The routes for replays, under <c>sweeps</c>.</summary>
internal sealed class ReplayRoutes(ReplayService replays, Func<HttpRequest, Task<SweepStatus>> findSweep)
{
    private const string Route = "{name}/runs/{run}/replay";

    private static readonly Domain<int> Attempts = Domain.Whole(1, Limits.Restarts + 1);

    public void AddTo(IEndpointRouteBuilder sweeps)
    {
        sweeps.MapJson("POST", Route, request => AnswerAsync(request, replays.Start));
        sweeps.MapJson("GET", Route, request => AnswerAsync(request, replays.Find));
        sweeps.MapGet($"{{name}}/files/{ReplayFolder.Parent}/{{**path}}", SendPageAsync);
    }

    private static Attempt FindOriginal(string folder, string runId, int? number)
    {
        using var ledger = Ledger.OpenReadOnly(folder);
        try
        {
            return AttemptFinder.Find(ledger, runId, number);
        }
        catch (BadInputException e)
        {
            throw new RefusalException(404, e.Message);
        }
    }

    private static int? AttemptIn(HttpRequest request) => (string?)request.Query["attempt"] is not { } text ? null
        : Attempts.TryParse(text) as int?
            ?? throw new BadInputException($"'attempt' cannot be {Wording.Quote(text)}. Give {Attempts.Expected}.");

    private async Task<ReplayReply> AnswerAsync(HttpRequest request, Func<string, Attempt, ReplayStatus?> ask)
    {
        var sweep = await findSweep(request);
        var status = ask(sweep.Name, FindOriginal(sweep.Folder, request.Segment("run"), AttemptIn(request)))
            ?? throw new RefusalException(404, "This replay was not started, or is forgotten. POST starts it.");
        var state = status.State.ToString().ToLowerInvariant();
        return new(state, status.Fraction, status.Error, status.Page, status.WaitReason);
    }

    private async Task SendPageAsync(HttpContext context)
    {
        var sweep = await findSweep(context.Request);
        var page = replays.PageAt(sweep.Name, $"{ReplayFolder.Parent}/{context.Request.Segment("path")}")
            ?? throw new RefusalException(404, "There is no such page, or it is forgotten. Start its replay.");
        context.Response.ContentType = MediaTypes.Of(ReplayFolder.PageFile);
        context.Response.ContentLength = page.Length;
        context.Response.Headers.ContentDisposition = "attachment";
        await context.Response.Body.WriteAsync(page, context.RequestAborted);
    }
}
