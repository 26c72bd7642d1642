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
        var filter = new Argument<string>("FILTER") { Description = "A YAML file of parameters, one value each" };
        var observations = Required("--observations", "Y.csv", "A row for each cycle, a column for each observation");
        var ensemble = Required("--ensemble", "E.csv", "A row for each member; an earlier call's ensemble.csv goes on");
        var folder = Required("--out", "DIR", "The folder for analysis.parquet, ensemble.csv and the plots");
        var command = new Command("assimilate", "Filter your own observations.")
        {
            filter, observations, ensemble, folder,
        };
        var models = new ProgramOptions(command);
        command.SetAction((parsed, stop) =>
        {
            var files = new AssimilationFiles(
                parsed.GetRequiredValue(filter),
                parsed.GetRequiredValue(observations),
                parsed.GetRequiredValue(ensemble),
                parsed.GetRequiredValue(folder));
            return Task.FromResult(Run(files, models.Load(parsed, stop), stop));
        });
        return command;
    }

    private static Option<string> Required(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description, Required = true };

    private static int Run(AssimilationFiles files, ProgramCatalog models, CancellationToken stop)
    {
        using var job = new AssimilationJob(files, models, stop);
        foreach (var doubt in job.Doubts)
            Console.Error.WriteLine($"warning: {doubt}");

        var clock = Stopwatch.StartNew();
        var due = ProgressGap;
        job.Run(afterCycle: () =>
        {
            if (clock.Elapsed < due)
                return;
            var (done, all) = (job.CyclesDone, job.Observations.Cycles);
            var left = Durations.Describe(clock.Elapsed.TotalSeconds * (all - done) / done);
            Console.Error.WriteLine($"{done:N0} of {all:N0} cycles, {left} left");
            due = (clock.Elapsed * 1.2) + ProgressGap;
        });

        if (job.CyclesDone > 0)
            PrintSummary(job, files.Folder);
        if (job.CyclesDone == job.Observations.Cycles)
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
        var (innovations, total, last) = (job.Innovations, job.Innovations.Total, job.Last);
        var missing = (job.CyclesDone * job.Observations.Columns.Values.Count) - total.Count;
        var time = job.Observations.Columns.Labels is [var column, ..] ? $", time from column {column + 1}" : "";
        Console.WriteLine($"filter        {job.Filter}");
        Console.WriteLine($"cycles        {last.Cycle - job.CyclesDone + 1} to {last.Cycle}{time}");
        Console.WriteLine($"observations  {innovations.Count} used, {missing} missing");
        if (innovations.Count > 0)
        {
            Console.WriteLine("innovations");
            Console.WriteLine($"  mean             {innovations.Mean,10:G3}  (expected 0)");
            Console.WriteLine($"  rms              {total.Rms,10:G3}  (expected {total.ExpectedRms:G3})");
            Console.WriteLine($"  variance ratio   {innovations.VarianceRatio,10:G3}  (expected 1)");
            if (innovations.Autocorrelation is { } correlation)
                Console.WriteLine($"  autocorrelation  {correlation,10:F3}  (expected 0)");
        }

        Console.Error.WriteLine($"Wrote analysis.parquet, ensemble.csv, analysis.png and innovations.png to {folder}.");
        if (innovations.Warning is { } warning)
            Console.Error.WriteLine($"warning: {warning}");
    }
}
