using EnSweep.Reporting.Claims;
using EnSweep.Reporting.Comparisons;

namespace EnSweep.Reporting.Report;

/// <summary>The table of the paper's statements, for those whose cells the sweep holds.</summary>
internal static class ClaimsSection
{
    public static Html Render(SweepResults results)
    {
        // The paper's statements are about filters that were tuned by their RMSE.
        if (!results.Sweep.Tune.IsByRmse)
            return Html.Empty;

        var evidence = new Evidence(results);
        var judgements = evidence.Judge(PaperClaims.All);
        if (judgements.Count == 0)
            return Html.Empty;

        var tally = judgements.CountBy(judgement => judgement.Verdict).OrderBy(count => count.Key)
            .Select(count => Html.Of($"<span>{Badge(count.Key)} {count.Value}</span> "));
        var tooShort = evidence.IsLongEnough ? Html.Empty : Html.Of($"""
            <p class="notice">These runs are too short to trust their errors. Verdicts need at least
            {PairedErrors.MinCycles} cycles after a spin-up of {PairedErrors.MinSpinup}.</p>
            """);
        return Html.Of($"""
            <p>What Sakov, Haussaire and Bocquet (2018) state, tested on this sweep with its own inflations. A method's
            <i>lead</i> is the share by which its RMSE lies below its rival's, and ± is one standard error, with runs
            on the same truth paired. A comparison is decided only if it clears its bound by two standard errors. A
            statement holds if all its comparisons do.</p>
            {tooShort}<p class="tally">{tally}</p>
            <div class="wide"><table class="claims">
            <thead><tr><th>Claim</th><th>Criterion</th><th>Measured</th><th>Verdict</th></tr></thead>
            <tbody>
            {judgements.Select(Row)}</tbody>
            </table></div>
            """);
    }

    private static Html Row(Judgement judgement)
    {
        var (claim, findings) = judgement;
        var held = findings.Count(finding => finding.Verdict == Verdict.Holds);
        var failed = findings.Count(finding => finding.Verdict == Verdict.DoesNotHold);
        var summary = $"Comparisons: {held} for, {failed} against, {findings.Count - held - failed} open";
        var details = findings.Select(finding => Html.Of($"<li>{Describe(finding)} {Badge(finding.Verdict)}</li>"));
        return Html.Of($"""
            <tr><td><small>{claim.Source}</small>{claim.Statement}</td><td>{claim.Criterion}</td>
            <td><small>Weakest comparison</small>{Describe(judgement.Weakest)}
            <details><summary>{summary}</summary><ul>{details}</ul></details></td>
            <td>{Badge(judgement.Verdict)}</td></tr>

            """);
    }

    private static Html Describe(Finding finding) => Html.Of($"{finding.Subject}: <b>{finding.Measured}</b>");

    private static Html Badge(Verdict verdict) => verdict switch
    {
        Verdict.Holds => Html.Of($"<span class=\"verdict holds\">holds</span>"),
        Verdict.DoesNotHold => Html.Of($"<span class=\"verdict fails\">does not hold</span>"),
        Verdict.TooFewCycles => Html.Of($"<span class=\"verdict\">too few cycles to tell</span>"),
        _ => Html.Of($"<span class=\"verdict\">runs are missing</span>"),
    };
}
