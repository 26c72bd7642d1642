using EnSweep.Experiments.Tests.Twin;

namespace EnSweep.Benchmarks.Engine;

/// <summary>
/// <c>rmse [TEXT]</c>: the rows of rmse.csv (whose label has the text) at the length of the reference's run.
/// </summary>
internal static class RmseBenchmark
{
    /// <summary>The accuracy that the table claims.</summary>
    private const double Tolerance = 0.03;

    public static int Run(string[] args)
    {
        var misses = 0;
        Console.WriteLine($"{"run",-52}{"expected",9}{"measured",10}{"change",9}");
        foreach (var (run, expected, cycles) in ReferenceRun.Table.Where(row => args.All($"{row.Run}".Contains)))
        {
            var measured = run.Rmse(run.CyclesToCheck(cycles));
            var holds = expected is null ? measured is null : Math.Abs((measured / expected ?? 0) - 1) <= Tolerance;
            misses += holds ? 0 : 1;
            Console.WriteLine(
                $"{run,-52}{Text(expected),9}{Text(measured),10}{measured / expected - 1,9:P1}" +
                (holds ? "" : "  MISS"));
        }
        return misses == 0 ? 0 : 1;
    }

    private static string Text(double? rmse) => rmse is null ? "diverges" : $"{rmse:F3}";
}
