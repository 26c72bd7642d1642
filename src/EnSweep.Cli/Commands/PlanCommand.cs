using System.CommandLine;
using EnSweep.Cli.Terminal;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Results.Figures;

namespace EnSweep.Cli.Commands;

internal static class PlanCommand
{
    public static Command Create()
    {
        var command = new Command("plan", "Check a sweep, count its runs and estimate their cost on this machine.");
        var sweepOptions = new SweepOptions(command);
        var modelOptions = new ProgramOptions(command);
        command.SetAction((parsed, cancellation) =>
        {
            var unbound = sweepOptions.Load(parsed);
            var models = modelOptions.Load(parsed, cancellation);
            var sweep = unbound.BindAll(models.Programs);
            Warnings.Print([.. SweepWarnings.OnPrograms(sweep), .. FigureFont.WarningsOn(sweep)]);
            var runs = sweep.Runs().ToList();
            Console.WriteLine(
                $"{sweep.Name}: {Count(runs.Count, "run")} "
                + $"in {Count(runs.DistinctBy(sweep.Tune.CellIdOf).Count(), "cell")}, "
                + $"each {Count(sweep.Cycles, "cycle")} after a spin-up of {sweep.Spinup:N0}");

            using var host = models.NewHost();
            var seconds = CostEstimate.CoreSeconds(sweep, runs, host, cancellation);
            var cores = Math.Min(Environment.ProcessorCount, runs.Count);
            Console.WriteLine(
                $"estimate: {Hours(seconds / 3600)} core-hours, "
                + $"about {Durations.Describe(seconds / cores)} on {Count(cores, "core")} of this machine");
            return Task.CompletedTask;
        });
        return command;
    }

    private static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static string Hours(double hours) => hours switch
    {
        >= 10 => $"{hours:N0}",
        >= 0.001 => $"{hours:G2}",
        _ => "under 0.001",
    };
}
