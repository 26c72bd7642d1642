using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;

namespace EnSweep.Assimilation;

/// <summary>The settings that can raise and lower the forecast's variance in a run, as "q or inflation".</summary>
/// <param name="Raise">Null if none can.</param>
/// <param name="Lower">Null if none can.</param>
internal sealed record Knobs(string? Raise, string? Lower)
{
    public static Knobs Of(RunSpec run)
    {
        var scalesB = run[Catalog.BScale] is not null;
        if (scalesB)
            return new Knobs("b_scale", "b_scale");
        return new Knobs(
            Either(("q", true), ("inflation", run[Catalog.Inflation] is not null)),
            Either(("q", run.Get(Catalog.Q) > 0), ("inflation", Inflates(run))));
    }

    /// <summary>Those of which a smaller value may keep the filter from diverging.</summary>
    public static string? Steadying(RunSpec run) =>
        Either(("inflation", Inflates(run)), ("dt", run[Catalog.Dt] is not null));

    public static bool Inflates(RunSpec run) => run[Catalog.Inflation] is > 1.0;

    private static string? Either(params (string Key, bool Applies)[] settings) =>
        settings.Where(setting => setting.Applies).Select(setting => setting.Key).ToList() is [_, ..] keys
            ? string.Join(" or ", keys)
            : null;
}
