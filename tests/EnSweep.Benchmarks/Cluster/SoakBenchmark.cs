using System.Diagnostics;
using System.Globalization;
using EnSweep.Benchmarks.Engine;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Benchmarks.Cluster;

/// <summary>
/// <c>soak [MINUTES] [SECONDS]</c>: twelve workers, with a death every so many seconds, against a plain run. Useful
/// work is the cycles that reach the ledger, as a share of what the same workers store while nothing disturbs them.
/// </summary>
internal static class SoakBenchmark
{
    private const int Workers = 12, CyclesOfARun = 500;
    private const double UsefulAim = 0.85, LevelAim = 1.1;

    /// <summary>The model sleeps for 0.1 s at least.</summary>
    private const int MostCyclesASecond = 10;

    private static readonly TimeSpan Calm = TimeSpan.FromSeconds(20);

    public static int Run(string[] args)
    {
        var (minutes, interval) = (Argument(args, 0, otherwise: 20), Argument(args, 1, otherwise: 5));
        var runs = Workers * (3 + (int)((60 * minutes + 120) * MostCyclesASecond / CyclesOfARun));
        var sweep = Churn.Sweep(runs, CyclesOfARun);
        using Bench bench = new(), plain = new();
        var coordinator = bench.Serve();
        bench.Post("sweeps", sweep);
        var churn = new Churn(bench, Workers);
        var pace = UndisturbedPace(bench);

        var (before, clock) = (StoredCycles(bench), Stopwatch.StartNew());
        List<double> megabytes = [];
        while (clock.Elapsed.TotalMinutes < minutes)
        {
            churn.Strike(interval);
            coordinator.Refresh();
            megabytes.Add(coordinator.WorkingSet64 / 1e6);
        }

        var useful = (StoredCycles(bench) - before) / (pace * clock.Elapsed.TotalSeconds);
        churn.Calm();
        Bench.Until(() => (string?)bench.Get("sweeps/s")["state"] == "done", pollMilliseconds: 500);
        plain.Run(sweep, Environment.ProcessorCount, Churn.ModelFlag(plain)).WaitForExit();
        var isSame = Bits(plain) is var bits && bits.Count >= runs && bits.SequenceEqual(Bits(bench));
        var quarters = megabytes.Index().GroupBy(sample => 4 * sample.Index / megabytes.Count, sample => sample.Item)
            .Select(Timing.Median).ToList();
        var growth = quarters[^1] / quarters[(quarters.Count - 1) / 2];

        Console.WriteLine($"""
            {Workers} workers for {minutes} min, each living {Workers * interval} s: {megabytes.Count} deaths.

            | what | measured | aim |
            |---|---|---|
            | the {runs} runs have the bits of a plain run | {(isSame ? "yes" : "NO")} | yes |
            | useful share of slot time | {useful:P1} | {UsefulAim:P0} |
            | coordinator's MB, median of each quarter | {string.Join(", ", quarters.Select(mb => $"{mb:F0}"))} | |
            | last quarter over second | {growth:F2} | {LevelAim} at most |
            | newcomer's s to a run: median, worst | {Timing.Median(churn.ToWork):F1}, {churn.ToWork.Max():F1} | |
            | dead node's s until gone | {Timing.Median(churn.ToVanish):F1}, {churn.ToVanish.Max():F1} | |
            """);
        return isSame && useful >= UsefulAim && growth <= LevelAim ? 0 : 1;
    }

    private static double Argument(string[] args, int index, double otherwise) =>
        index < args.Length ? double.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;

    /// <summary>Cycles a second of all workers together, from one checkpoint of each run to a later one.</summary>
    private static double UndisturbedPace(Bench bench)
    {
        using var ledger = Ledger.OpenReadOnly(bench.Folder);
        Bench.Until(() => ledger.ReadProgress().Count >= Workers, pollMilliseconds: 200);
        var (latest, clock) = (ledger.ReadProgress(), Stopwatch.StartNew());
        List<(string Run, int Cycles, double Seconds)> seen = [];
        for (; clock.Elapsed < Calm; Thread.Sleep(50))
        {
            var now = ledger.ReadProgress();
            seen.AddRange(now.Where(run => run.Value.Cycles != latest.GetValueOrDefault(run.Key)?.Cycles)
                .Select(run => (run.Key, run.Value.Cycles, clock.Elapsed.TotalSeconds)));
            latest = now;
        }

        var spans = seen.GroupBy(each => each.Run).Select(run => (From: run.First(), To: run.Last())).ToList();
        return Workers * spans.Sum(span => span.To.Cycles - span.From.Cycles)
            / spans.Sum(span => span.To.Seconds - span.From.Seconds);
    }

    private static int StoredCycles(Bench bench)
    {
        using var ledger = Ledger.OpenReadOnly(bench.Folder);
        var (running, ended) = (ledger.ReadProgress(), ledger.ReadAttempts());

        // A run may end between the two readings.
        return ended.Sum(attempt => attempt.Progress.Cycles) + running
            .Where(run => !ended.Any(row => (row.Run.Id, row.Number) == (run.Key, run.Value.Attempt)))
            .Sum(run => run.Value.Cycles);
    }

    private static List<string> Bits(Bench bench)
    {
        using var ledger = Ledger.OpenReadOnly(bench.Folder);
        return
        [
            .. ledger.ReadAttempts()
                .Select(row => $"{row.Run.Id} {row.Number} {row.Status} {row.Progress.Cycles} {row.Scores}")
                .Order(StringComparer.Ordinal),
        ];
    }
}
