using EnSweep.Experiments.Runs;

namespace EnSweep.Assimilation;

/// <summary>The settings that can raise and lower the forecast's variance in a run, as "q or inflation".</summary>
/// <param name="Raise">The settings that raise it.</param>
/// <param name="Lower">The settings that lower it, or null if none can.</param>
/// <param name="Covariance">The matrix that they act on: Q or B.</param>
internal sealed record VarianceSettings(string Raise, string? Lower, string Covariance = "Q")
{
    /// <summary>Null for a method whose forecast is the climatology itself.</summary>
    public static VarianceSettings? Of(RunSpec run) =>
        run[Catalog.BScale] is not null ? new("b_scale", "b_scale", "B")
        : run.Options.Kind.NeedsClimatology ? null
        : run[Assumed.EstimateQ] is true ? new("q, from which the estimate starts", "q, from which the estimate starts")
        : new(
            run.Inflation is not null ? "q or inflation" : run[Catalog.Jitter] is not null ? "q or jitter" : "q",
            Either(
                ("q", run.Get(Assumed.Q) > 0),
                ("inflation", Inflates(run)),
                ("rtps", run[Catalog.Rtps] is > 0.0),
                ("rtpp", run[Catalog.Rtpp] is > 0.0)));

    /// <summary>Completes "Try …" with what may keep the filter from diverging; null if nothing does.</summary>
    public static string? AgainstDivergence(RunSpec run) =>
        (Inflates(run), Instability.CureFor(run, Assumed.Model)) switch
        {
            (true, { } cure) => cure.Replace("dt", "inflation or dt", StringComparison.Ordinal),
            (true, null) => "a smaller inflation",
            (false, var cure) => cure,
        };

    public static bool Inflates(RunSpec run) => run.Inflation > 1;

    /// <summary>The baselines do not depend on units, and a user's own method gets unscaled values.</summary>
    public static bool UsesScales(RunSpec run) => run.Options.Kind.Family is not (Family.Baseline or Family.Own);

    private static string? Either(params (string Key, bool Applies)[] settings) =>
        settings.Where(setting => setting.Applies).Select(setting => setting.Key).ToList() is [_, ..] keys
            ? string.Join(" or ", keys)
            : null;
}
