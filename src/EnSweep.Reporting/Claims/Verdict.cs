namespace EnSweep.Reporting.Claims;

/// <summary>In rising order of weight: a claim gets the weightiest verdict among its comparisons.</summary>
internal enum Verdict
{
    Holds,
    TooFewCycles,

    /// <summary>Some of the runs are still to come, or failed.</summary>
    Unfinished,
    DoesNotHold,

    /// <summary>The sweep does not ask for one of the cells, so the report leaves the claim out.</summary>
    NotInSweep,
}

/// <summary>One comparison of a claim.</summary>
/// <param name="Subject">What was compared, and where.</param>
/// <param name="Measured">The number with its error.</param>
/// <param name="Verdict">What that says.</param>
/// <param name="Margin">How far the number lies inside its bounds; negative outside.</param>
internal sealed record Finding(string Subject, string Measured, Verdict Verdict, double Margin);

/// <summary>A statement of the paper, and the comparisons that test it.</summary>
/// <param name="Source">Where the paper makes it.</param>
/// <param name="Statement">In our words.</param>
/// <param name="Criterion">What <paramref name="Test"/> demands, for the reader.</param>
/// <param name="Test">The comparisons.</param>
internal sealed record Claim(
    string Source, string Statement, string Criterion, Func<Evidence, IEnumerable<Finding>> Test);

/// <summary>A claim, tested on a sweep.</summary>
internal sealed record Judgement(Claim Claim, IReadOnlyList<Finding> Findings)
{
    public Verdict Verdict => Findings.Max(finding => finding.Verdict);

    /// <summary>The comparison that decides the verdict, or comes nearest to overturning it.</summary>
    public Finding Weakest => Findings.Where(finding => finding.Verdict == Verdict).MinBy(finding => finding.Margin)!;
}
