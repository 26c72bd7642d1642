namespace EnSweep.Reporting.Claims;

/// <summary>A later value overrides an earlier one: a claim gets the greatest verdict of its comparisons.</summary>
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

/// <summary>One comparison of a claim. The margin is the distance inside its bounds, negative outside.</summary>
internal sealed record Finding(string Subject, string Measured, Verdict Verdict, double Margin);

/// <summary>A statement of the paper, where it is made, and its test both in words and as comparisons.</summary>
internal sealed record Claim(
    string Source, string Statement, string Criterion, Func<Evidence, IEnumerable<Finding>> Test);

/// <summary>A claim, tested on a sweep.</summary>
internal sealed record Judgement(Claim Claim, IReadOnlyList<Finding> Findings)
{
    public Verdict Verdict => Findings.Max(finding => finding.Verdict);

    /// <summary>The comparison that decides the verdict, or comes nearest to overturning it.</summary>
    public Finding Weakest => Findings.Where(finding => finding.Verdict == Verdict).MinBy(finding => finding.Margin)!;
}
