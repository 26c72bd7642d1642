using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Results.Cells;

namespace EnSweep.Cli.Terminal;

/// <summary>What a sweep prints when it ends: the best RMSE and tuned values of each of its cells.</summary>
internal static class BestTable
{
    public static void Print(Sweep latest, IReadOnlyList<Attempt> attempts) =>
        Console.Out.Write(Render(latest, attempts));

    public static string Render(Sweep latest, IReadOnlyList<Attempt> attempts)
    {
        using var text = new StringWriter();
        AlignedText.Write(text, new CellTables(new SweepResults(latest, attempts)).Best());
        return text.ToString();
    }
}
