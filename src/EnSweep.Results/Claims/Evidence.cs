using System.Globalization;
using EnSweep.Results.Cells;
using static System.FormattableString;

namespace EnSweep.Results.Claims;

/// <summary>A sweep's results, and the kinds of comparison that claims make of them.</summary>
internal sealed class Evidence(SweepResults results)
{
    /// <summary>In shorter runs the filter's start still shows, and batch means understate the error.</summary>
    public const int FewestCycles = 1000;

    public const int ShortestSpinup = 100;
    public const int PaperCycles = 100_000;

    private readonly Dictionary<string, SweepCell> _cells = results.Cells.ToDictionary(cell => cell.Id);

    public bool IsLongEnough => results.Sweep is { Cycles: >= FewestCycles, Spinup: >= ShortestSpinup };

    /// <summary>The claims whose cells are all in the sweep.</summary>
    public List<Judgement> Judge(IEnumerable<Claim> claims) =>
    [
        .. claims
            .Where(claim => claim.Test(this).All(finding => finding.Verdict != Verdict.NotInSweep))
            .Select(claim => new Judgement(claim, [.. claim.Test(this)])),
    ];

    public Estimate Lead(Setup leader, Setup rival) => Rmse(leader).LeadOver(Rmse(rival));

    public Finding Beats(Setup leader, Setup rival) => Compare(leader, rival, 0, double.PositiveInfinity);

    public Finding Alike(Setup one, Setup other, double tolerance) => Compare(one, other, -tolerance, tolerance);

    public static Finding Exceeds(string subject, Estimate lead, Estimate lesser) =>
        Find(subject, lead - lesser, 0, double.PositiveInfinity, $"lead {Percent(lead)} against {Percent(lesser)}");

    public Finding RmseWithin(Setup setup, double low, double high) =>
        Find(NameOf(setup), Rmse(setup), low, high, Describe(Rmse(setup)));

    /// <summary>A run shorter than the paper's that completes may yet have diverged later.</summary>
    public Finding CannotFinish(Setup setup)
    {
        var rmse = Rmse(setup);
        var mayYetDiverge = double.IsFinite(rmse.Value) && results.Sweep.Cycles < PaperCycles;
        var doubt = rmse.Doubt == Verdict.Holds && mayYetDiverge ? Verdict.TooFewCycles : rmse.Doubt;
        var measured = double.IsFinite(rmse.Value) ? $"completes, {Describe(rmse)}" : Describe(rmse);
        return Find(NameOf(setup), rmse with { Doubt = doubt }, double.MaxValue, double.PositiveInfinity, measured);
    }

    private static Finding Find(string subject, Estimate estimate, double low, double high, string measured) => new(
        subject,
        estimate.Doubt == Verdict.Unfinished ? "runs are missing" : measured,
        estimate.Within(low, high),
        estimate.Margin(low, high));

    private static string NameOf(Setup setup) => $"{setup.Filter} at {setup.Problem}, m = {setup.M}";

    private static string Describe(Estimate rmse) =>
        double.IsFinite(rmse.Value) ? $"RMSE {WithError(rmse.Value, rmse.Error, "0.000")}" : "every run diverged";

    private static string Percent(Estimate lead) =>
        double.IsFinite(lead.Value) ? $"{WithError(100 * lead.Value, 100 * lead.Error, "0.0")}%" : "none";

    private static string WithError(double value, double error, string format) =>
        value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−')
        + (error > 0 ? $" ± {error.ToString(format, CultureInfo.InvariantCulture)}" : "");

    private static string Brief(Estimate rmse) =>
        double.IsFinite(rmse.Value) ? Invariant($"{rmse.Value:0.000}") : "diverged";

    private Finding Compare(Setup one, Setup other, double low, double high)
    {
        var subject = one.M == other.M
            ? $"{one.Filter} against {other.Filter} at {one.Problem}, m = {one.M}"
            : $"{one.Filter} (m = {one.M}) against {other.Filter} (m = {other.M}) at {one.Problem}";
        var lead = Lead(one, other);
        return Find(subject, lead, low, high, $"{Brief(Rmse(one))} against {Brief(Rmse(other))}, lead {Percent(lead)}");
    }

    private Estimate Rmse(Setup setup) => _cells.GetValueOrDefault(setup.CellIdIn(results.Sweep)) switch
    {
        null => new(double.NaN, 0, Verdict.NotInSweep),
        { IsFinished: false } or { HasFailures: true } => new(double.NaN, 0, Verdict.Unfinished),
        { Best: { RmseSe: { } error } best } when IsLongEnough => new(best.Rmse, error),
        { Best: { } best } => new(best.Rmse, best.RmseSe ?? double.NaN, Verdict.TooFewCycles),
        _ => new(double.PositiveInfinity, 0),
    };
}
