using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Filters;

namespace EnSweep.Assimilation;

/// <summary>The settings that can raise and lower the forecast's variance in a run, as "q or inflation".</summary>
/// <param name="Raise">Those that raise it.</param>
/// <param name="Lower">Null if none can.</param>
/// <param name="Covariance">The one that they act on.</param>
internal sealed record Knobs(string Raise, string? Lower, string Covariance = "Q")
{
    /// <summary>Null for a method whose forecast is the climatology itself.</summary>
    public static Knobs? Of(RunSpec run) =>
        run[Catalog.BScale] is not null ? new("b_scale", "b_scale", "B")
        : run.Method.NeedsClimatology ? null
        : run[Assumed.EstimateQ] is true ? new("q, from which the estimate starts", "q, from which the estimate starts")
        : new(
            run.Inflation is not null ? "q or inflation" : run[Catalog.Jitter] is not null ? "q or jitter" : "q",
            Either(("q", run.Get(Assumed.Q) > 0), ("inflation", Inflates(run))));

    /// <summary>Those of which a smaller value may keep the filter from diverging.</summary>
    public static string? Steadying(RunSpec run) =>
        Either(("inflation", Inflates(run)), ("dt", run[Catalog.Dt] is not null));

    public static bool Inflates(RunSpec run) => run.Inflation > 1;

    /// <summary>The baselines are the same in any units, and a user's own method gets the user's.</summary>
    public static bool HeedsScales(RunSpec run) => run.Method.Family is not (Family.Baseline or Family.Own);

    private static string? Either(params (string Key, bool Applies)[] settings) =>
        settings.Where(setting => setting.Applies).Select(setting => setting.Key).ToList() is [_, ..] keys
            ? string.Join(" or ", keys)
            : null;
}
