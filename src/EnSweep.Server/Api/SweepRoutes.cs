using EnSweep.Experiments.Sweeps;
using EnSweep.Reporting;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Server.Api;

/// <summary>The API under <c>sweeps</c>.</summary>
public sealed class SweepRoutes(CoordinatorNode node)
{
    public void AddTo(IEndpointRouteBuilder routes)
    {
        var sweeps = routes.MapGroup($"{Contract.Root}/sweeps");
        sweeps.MapJson("GET", "", async _ => new SweepList([.. (await node.StatusAsync()).Sweeps.Select(Replies.Of)]));
        sweeps.MapJson("POST", "", SubmitAsync);
        sweeps.MapJson("GET", "{name}", async request => Replies.Of(await FindAsync(request)));
        sweeps.MapJson("POST", "{name}/cancel", async request =>
            Replies.Of(await ApplyAsync(request, node.CancelAsync)));
        sweeps.MapJson("POST", "{name}/publish", async request =>
            ListFiles(await ApplyAsync(request, node.PublishAsync)));
        new ReplayRoutes(node.Replays, FindAsync).AddTo(sweeps);
        sweeps.MapJson("GET", "{name}/files", async request => ListFiles(await FindAsync(request)));
        sweeps.MapGet("{name}/files/{**path}", SendFileAsync);
        sweeps.MapGet("{name}/table", SendTableAsync);
    }

    private static FileList ListFiles(SweepStatus sweep) => new([.. PublishedFiles.In(sweep.Folder)]);

    /// <summary>
    /// Only YAML gets warnings on its keys. A client that sends JSON has given them with the right lines.
    /// </summary>
    private async Task<SweepReply> SubmitAsync(HttpRequest request)
    {
        var sweep = await SweepBody.ReadAsync(request);
        var status = await node.SubmitAsync(sweep);
        var onKeys = request.HasJsonContentType() ? [] : SweepWarnings.OnKeys(sweep);
        return Replies.Of(status with { Warnings = [.. onKeys, .. status.Warnings] });
    }

    private async Task SendFileAsync(HttpContext context)
    {
        var sweep = await FindAsync(context.Request);
        var path = context.Request.Segment("path");
        if (!PublishedFiles.In(sweep.Folder).Any(file => file.Path == path))
            throw new RefusalException(404, $"'{sweep.Name}' has no file {Wording.Quote(path)}. See its list.");

        // The length is that of the open file: the coordinator may put a newer one in its place at any moment.
        await using var file = new FileStream(
            Path.Combine(sweep.Folder, path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        context.Response.ContentType = MediaTypes.Of(path);
        context.Response.ContentLength = file.Length;
        context.Response.Headers.ContentDisposition = "attachment";
        await file.CopyToAsync(context.Response.Body, context.RequestAborted);
    }

    private async Task SendTableAsync(HttpContext context)
    {
        using var ledger = Ledger.OpenReadOnly((await FindAsync(context.Request)).Folder);
        var table = BestTable.Render(ledger.ReadLatestSweep()!, ledger.ReadResults());
        context.Response.ContentType = MediaTypes.Text;
        await context.Response.WriteAsync(table);
    }

    private async Task<SweepStatus> ApplyAsync(HttpRequest request, Func<string, Task<SweepStatus?>> action)
    {
        var sweep = await FindAsync(request);
        return await action(sweep.Name) ?? sweep;
    }

    private async Task<SweepStatus> FindAsync(HttpRequest request)
    {
        var name = request.Segment("name");
        var sweeps = (await node.StatusAsync()).Sweeps;
        if (sweeps.FirstOrDefault(sweep => sweep.Name == name) is { } found)
            return found;
        var cure = sweeps.Count == 0
            ? "Submit it first."
            : Wording.Suggest(name, [.. sweeps.Select(sweep => sweep.Name)]);
        throw new RefusalException(404, $"There is no sweep {Wording.Quote(name)}. {cure}");
    }
}
