namespace EnSweep.Filters.Tests;

/// <summary>Every method, and every variant that takes another path through the code.</summary>
internal static class Forms
{
    private static readonly Dictionary<string, FilterOptions> Options = new()
    {
        ["enkf-rand"] = new() { Method = Method.EnkfRand },
        ["enkf-det"] = new() { Method = Method.EnkfDet },
        ["ienkf-rand"] = new() { Method = Method.IenkfRand },
        ["ienkf-det"] = new() { Method = Method.IenkfDet },
        ["ienkf-det, corrected"] = new() { Method = Method.IenkfDet, CorrectObservationError = true },
        ["ienkf-q"] = new(),
        ["ienkf-q, joint"] = new() { Variant = Variant.Joint },
        ["ienkf-q, root-block"] = new() { Variant = Variant.RootBlock },
        ["ienkf-q, bundle"] = new() { Variant = Variant.Bundle, Epsilon = 0.01 },
        ["ienkf-q, mq 4"] = new() { NoiseMembers = 4 },
        ["ienkf-q, mq ensemble"] = new() { NoiseInEnsembleSpace = true },
        ["local"] = new() { Method = Method.LocalIenkfQ, Localization = 2.5, LocalizationShift = 1 },
        ["local, root-block"] = new() { Method = Method.LocalIenkfQ, Localization = 2.5, Variant = Variant.RootBlock },
    };

    public static IEnumerable<string> Names => Options.Keys;

    public static TheoryData<string> All => [.. Names];

    /// <summary>Those that are the Kalman filter on a linear system with m > n.</summary>
    public static TheoryData<string> Exact =>
        ["enkf-det", "ienkf-q", "ienkf-q, joint", "ienkf-q, root-block", "ienkf-q, bundle", "ienkf-q, mq ensemble"];

    public static FilterOptions Named(string form) => Options[form];

    /// <summary>With a scheme that the filter would not choose by itself.</summary>
    public static FilterOptions BuiltBy(this FilterOptions options, Func<Problem, Scheme> build) =>
        options with { Kind = options.Kind with { Build = build } };
}
