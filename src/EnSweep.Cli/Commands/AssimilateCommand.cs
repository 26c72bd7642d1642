using System.CommandLine;
using System.Diagnostics;
using EnSweep.Assimilation;
using EnSweep.Cli.Terminal;
using EnSweep.Programs;

namespace EnSweep.Cli.Commands;

internal static class AssimilateCommand
{
    private static readonly TimeSpan ProgressGap = TimeSpan.FromSeconds(10);

    public static Command Create()
    {
        var filter = new Argument<string>("FILTER") { Description = "A YAML file of parameters, or - for stdin" };
        var observations = Required("--observations", "Y.csv", "A row for each time, a column for each observation");
        var ensemble = Required("--ensemble", "E.csv", "A row for each member; an earlier call's ensemble.csv goes on");
        var folder = Required("--out", "DIR", "The folder for analysis.parquet, ensemble.csv and the plots");
        var command = new Command("assimilate", "Filter your own observations.")
        {
            filter, observations, ensemble, folder,
        };
        var threads = new ThreadsOption(command, "Threads for local analyses and the members of your model", usual: 1);
        var programs = new ProgramOptions(command);
        command.SetAction((parsed, stop) =>
        {
            var files = new AssimilationFiles(
                parsed.GetRequiredValue(filter),
                parsed.GetRequiredValue(observations),
                parsed.GetRequiredValue(ensemble),
                parsed.GetRequiredValue(folder));
            return Task.FromResult(Run(files, threads.Read(parsed), programs.Load(parsed, stop), stop));
        });
        return command;
    }

    private static Option<string> Required(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description, Required = true };

    private static int Run(AssimilationFiles files, int threads, ProgramCatalog programs, CancellationToken stop)
    {
        // The copies of a model keep their threads waiting, and the pool would be slow to grow past the cores.
        ThreadPool.SetMinThreads(Math.Max(threads + 1, Environment.ProcessorCount), 1);
        using var job = new AssimilationJob(files, programs, threads, stop);
        Report("note", job.Notes);
        Report("warning", job.Doubts);

        var clock = Stopwatch.StartNew();
        var due = ProgressGap;
        job.Run(afterCycle: () =>
        {
            if (clock.Elapsed < due)
                return;
            var (done, all) = (job.CyclesDone, job.Observations.Count);
            var left = Durations.Describe(clock.Elapsed.TotalSeconds * (all - done) / done);
            Console.Error.WriteLine($"{done:N0} of {all:N0} cycles, {left} left");
            due = (clock.Elapsed * 1.2) + ProgressGap;
        });

        job.WritePlots();
        PrintSummary(job, files.Folder);
        if (job.CyclesDone == job.Observations.Count)
            return ExitCode.Done;

        var kept = job.CyclesDone > 0
            ? $"The results end before that row; go on from {job.EnsemblePath}."
            : "Nothing was written.";
        Console.Error.WriteLine($"{job.PlaceReached}: stopped at this row. {kept}");
        stop.ThrowIfCancellationRequested();
        Console.Error.WriteLine(job.Breakdown);
        return ExitCode.Failure;
    }

    private static void PrintSummary(AssimilationJob job, string folder)
    {
        foreach (var line in Summary.Of(job))
            Console.WriteLine(line);
        if (job.CyclesDone == 0)
            return;
        Console.Error.WriteLine($"Wrote analysis.parquet, ensemble.csv, analysis.png and innovations.png to {folder}.");
        Report("note", job.Diagnosis.Notes);
        Report("warning", job.Diagnosis.Warnings);
    }

    private static void Report(string kind, IEnumerable<string> remarks)
    {
        foreach (var remark in remarks)
            Console.Error.WriteLine($"{kind}: {remark}");
    }
}
