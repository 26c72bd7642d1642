namespace EnSweep.Reporting;

/// <summary>What a sweep prints when it ends: the best score and tuned values of each of its cells.</summary>
public static class BestTable
{
    public static string Render(Sweep latest, IReadOnlyList<Attempt> attempts)
    {
        using var text = new StringWriter();
        AlignedText.Write(text, new CellTables(new SweepResults(latest, attempts)).Best());
        return text.ToString();
    }
}
