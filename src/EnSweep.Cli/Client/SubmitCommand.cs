using System.CommandLine;
using EnSweep.Cli.Commands;
using EnSweep.Cli.Terminal;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;
using EnSweep.Server.Api;

namespace EnSweep.Cli.Client;

internal static class SubmitCommand
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    public static Command Create()
    {
        var command = new Command("submit", "Send a sweep to a coordinator. Sending it again attaches to it.");
        var sweepOptions = new SweepOptions(command);
        var wait = new Option<bool>("--wait")
        {
            Description = "Follow the sweep to its end, through any absence of the coordinator, and print its table",
        };
        command.Add(wait);
        command.Add(StatusTables.Json);
        return ClientOptions.Bind(command, async (client, parsed) =>
        {
            if (parsed.GetValue(wait) && parsed.GetValue(StatusTables.Json))
                throw new BadInputException("--wait prints a table, and no JSON. Ask 'ensweep status --json' after.");
            var sweep = sweepOptions.Load(parsed);
            if (parsed.GetValue(wait))
                return await SubmitAndWaitAsync(client, sweep);
            return StatusTables.Show(parsed, await client.SubmitAsync(sweep), reply => StatusTables.Print([reply]));
        });
    }

    private static async Task<int> SubmitAndWaitAsync(ApiClient client, Sweep sweep)
    {
        var latest = await PersistAsync(() => client.SubmitAsync(sweep), client.Stop);
        var (name, warned) = (latest.Name, latest.Warnings ?? []);
        Warnings.Print(warned);

        async IAsyncEnumerable<ProgressReading> Follow()
        {
            yield return ReadingOf(latest);
            while (latest.State is not (Contract.Done or Contract.Cancelled))
            {
                await Task.Delay(Pause, client.Stop);
                try
                {
                    latest = await client.SweepAsync(name);
                }
                catch (ServerAwayException)
                {
                    latest = latest with { Message = "waiting for the coordinator to come back" };
                }

                yield return ReadingOf(latest);
            }
        }

        try
        {
            await ProgressDisplay.ShowAsync(name, Follow());
        }
        catch (OperationCanceledException)
        {
            Console.Error.WriteLine($"{name} goes on. Submit it again to follow it; 'ensweep cancel' stops it.");
            throw;
        }

        Console.Out.Write(await PersistAsync(() => client.TableAsync(name), client.Stop));
        Warnings.Print((latest.Warnings ?? []).Except(warned));
        return Conclude(latest);
    }

    private static ProgressReading ReadingOf(SweepReply sweep) =>
        new(sweep.Progress, sweep.Runs.Done, sweep.Runs.Total, sweep.SecondsLeft, sweep.Message);

    private static int Conclude(SweepReply sweep)
    {
        var trouble = sweep.State == Contract.Cancelled ? $"{sweep.Name} was cancelled. Submit it again to go on."
            : sweep.Runs.Failed > 0 ? $"{sweep.Name}: {sweep.Runs.Failed:N0} of {sweep.Runs.Total:N0} runs failed. "
                + "The column 'reason' of runs.parquet says why; submit the sweep again to retry them."
            : null;
        Console.Error.WriteLine(trouble ?? $"{sweep.Name} is done. 'ensweep download' fetches its tables and figures.");
        return trouble is null ? ExitCode.Done : ExitCode.Failure;
    }

    /// <summary>Asks until the coordinator answers, and says why it waits.</summary>
    private static async Task<T> PersistAsync<T>(Func<Task<T>> ask, CancellationToken stop)
    {
        for (string? said = null; ; await Task.Delay(2 * Pause, stop))
        {
            try
            {
                return await ask();
            }
            catch (ServerAwayException away)
            {
                if (away.Message != said)
                    Console.Error.WriteLine($"{said = away.Message} Waiting.");
            }
        }
    }
}
