using EnSweep.Experiments.Models;
using EnSweep.Filters;
using EnSweep.Input;

namespace EnSweep.Experiments.Parameters;

/// <summary>Every parameter, declared once. Parsing, help, run identity and the columns all follow from here.</summary>
internal static class Catalog
{
    private const int LargestState = 1_000_000;

    private static readonly Domain<double> Share = Domain.Real("a number from 0 to 1", x => x is >= 0 and <= 1);

    public static readonly Parameter<string> Method =
        new("method", Words.NameOf("method"), $"{string.Join(", ", MethodNames)}, or a name given to --method");

    public static readonly Parameter<int> T =
        new("T", Domain.Whole(1, 100_000), "model steps in a cycle") { Default = 1 };

    public static readonly Parameter<double> Q =
        new("q", Domain.NotNegative, "size of the model error: Q = q*T*C") { Default = 0.01 };

    public static readonly Parameter<int> M =
        new("m", Domain.Whole(2, 100_000), "ensemble members") { Default = 20, AppliesTo = Where(Takes.Members) };

    public static readonly Parameter<double> Inflation =
        new("inflation", Domain.Positive, "multiplies the analysis anomalies; 'paper' is the paper's 15 values")
        {
            AppliesTo = Where(Takes.Inflation),
        };

    public static readonly Parameter<int> Seed =
        new("seed", Domain.Whole(0, int.MaxValue), "chooses the truth and the observations") { Default = 1 };

    public static readonly Parameter<string> Model =
        new("model", Words.NameOf("model"), $"{string.Join(", ", ModelKind.Names)}, or a name given to --model")
        {
            Default = ModelKind.Lorenz96.Name,
        };

    public static readonly Parameter<int> N =
        new("n", Domain.Whole(4, LargestState), "variables of lorenz96") { Default = 40, AppliesTo = IsRing };

    public static readonly Parameter<double> Forcing =
        new("forcing", Domain.Finite, "F of lorenz96") { Default = 8.0, AppliesTo = IsRing };

    public static readonly Parameter<double> Dt = new("dt", Domain.Positive, "time step of a built-in model")
    {
        Default = 0.05,
        AppliesTo = run => (ModelKind.Find(run.Get(Model)) ?? ModelKind.Find(Assumed.ModelOf(run))) is not null,
    };

    public static readonly Parameter<string> Noise =
        new("noise", Words.NoiseNames, "C: identity, raanes, or a CSV file") { Default = Words.IdentityNoise };

    public static readonly Parameter<string> NoiseEvery =
        new("noise_every", Domain.OneOf([Words.EveryCycle, Words.EveryStep]), "when the truth gets it: cycle or step")
        {
            Default = Words.EveryCycle,
        };

    public static readonly Parameter<double> ObsVariance =
        new("obs_variance", Domain.Positive, "r of R = r*I") { Default = 1.0 };

    public static readonly Parameter<int> ObsStride =
        new("obs_stride", Domain.Whole(1, LargestState), "observe every k-th variable, from the first") { Default = 1 };

    public static readonly Parameter<double> ObsSquare =
        new("obs_square", Domain.Finite, "a of H(x) = x + a*x^2") { Default = 0.0 };

    public static readonly Parameter<bool> Rotate =
        new("rotate", Domain.Boolean, "a random mean-preserving rotation each cycle")
        {
            Default = false,
            AppliesTo = Where(Takes.Rotate),
        };

    public static readonly Parameter<double> Tolerance =
        new("tolerance", Domain.NotNegative, "iterations stop at a smaller step")
        {
            Default = 0.01,
            AppliesTo = Where(Takes.Iterations),
        };

    public static readonly Parameter<int> MaxIterations =
        new("max_iterations", Domain.Whole(1, 1000), "cap on the iterations")
        {
            Default = 10,
            AppliesTo = Where(Takes.Iterations),
        };

    public static readonly Parameter<string> Variant =
        new("variant", Domain.OneOf([.. Words.Variants.Keys]), "of ienkf-q: " + string.Join(", ", Words.Variants.Keys))
        {
            Default = Words.Transform,
            AppliesTo = Where(Takes.Variant),
        };

    public static readonly Parameter<double> Epsilon =
        new("epsilon", Domain.Real("a number above 0, up to 1", x => x is > 0 and <= 1), "scale of the bundle")
        {
            Default = 1e-4,
            AppliesTo = run => run[Variant] is Words.Bundle,
        };

    public static readonly Parameter<string> Mq =
        new("mq", NoiseMembers(), "noise members of ienkf-q: n + 1 unless given, or 'ensemble'")
        {
            Implied = new("n + 1", run => Domain.Format(run.Get(N) + 1)),
            AppliesTo = Where(Takes.NoiseMembers),
        };

    public static readonly Parameter<bool> RCorrection =
        new("r_correction", Domain.Boolean, "ienkf-rand and ienkf-det use R + HQH' for R")
        {
            Default = false,
            AppliesTo = Where(Takes.RCorrection),
        };

    public static readonly Parameter<double> Localization =
        new("localization", Domain.Real("a number above 0, or inf", x => x > 0), "a local method's half-width c")
        {
            Default = 10.0,
            AppliesTo = Where(Takes.Localization),
        };

    public static readonly Parameter<double> Advection =
        new("advection", Domain.Finite, "sites that local-ienkf-q's taper moves per time unit")
        {
            Default = 6.0,
            AppliesTo = Where(Takes.Advection),
        };

    public static readonly Parameter<string> AddNoise =
        new("add_noise", Domain.OneOf([.. Words.NoiseWays.Keys]), string.Join(", ", Words.NoiseWays.Keys))
        {
            Default = Words.Deterministic,
            AppliesTo = Where(Takes.AddNoise),
        };

    public static readonly Parameter<double> FiniteSize =
        new("finite_size", Domain.NotNegative, "1 for the finite-size prior, more for a firmer one")
        {
            Default = 0.0,
            AppliesTo = Where(Takes.FiniteSize),
        };

    public static readonly Parameter<int> Lag =
        new("lag", Domain.Whole(1, 1000), "cycles by which a smoother looks back")
        {
            Default = 1,
            AppliesTo = Where(Takes.Lag),
        };

    public static readonly Parameter<int> Window =
        new("window", Domain.Whole(1, 1000), "cycles in one minimisation of ienks-q")
        {
            Default = 1,
            AppliesTo = Where(Takes.Window),
        };

    public static readonly Parameter<double> ResampleBelow =
        new("resample_below", Share, "effective share of the particles at which they are resampled")
        {
            Default = 0.3,
            AppliesTo = Where(Takes.Resampling),
        };

    public static readonly Parameter<double> Jitter =
        new("jitter", Domain.NotNegative, "scatters duplicate particles")
        {
            Default = 1.0,
            AppliesTo = Where(Takes.Resampling),
        };

    public static readonly Parameter<double> BScale =
        new("b_scale", Domain.Positive, "B of 3dvar, as a multiple of the climatological covariance")
        {
            Default = 1.0,
            AppliesTo = Where(Takes.BackgroundScale),
        };

    public static readonly Parameter<string> Label =
        new("label", Domain.Name, "sets a grid's runs apart as cells of their own, and names their curves");

    public static readonly Parameter<string> ModelVersion =
        new("model_version", Domain.Text, "the version that an external model declared") { IsDerived = true };

    public static readonly Parameter<string> NoiseHash =
        new("noise_hash", Domain.Text, "a hash of the numbers in the noise file") { IsDerived = true };

    public static readonly Parameter<string> MethodVersion =
        new("method_version", Domain.Text, "the version that an external method declared") { IsDerived = true };

    public static readonly Parameter<int> Revision =
        new("revision", Domain.Whole(2, 1000), "set where a release computed another result") { IsDerived = true };

    public static IEnumerable<string> MethodNames => Methods.All.Select(kind => kind.Name);

    /// <summary>In the order of the columns.</summary>
    public static IReadOnlyList<Parameter> All { get; } = Numbered(
    [
        Method, T, Q, M, Inflation, Seed, Model, N, Forcing, Dt, Noise, ObsVariance, ObsStride, ObsSquare, Rotate,
        Tolerance, MaxIterations, Variant, Epsilon, Mq, RCorrection, Localization, Advection, ModelVersion, NoiseHash,
        AddNoise, FiniteSize, Lag, Window, ResampleBelow, Jitter, BScale, MethodVersion, Revision, NoiseEvery,
        .. Assumed.All, Label,
    ]);

    /// <summary>Those that a file may set.</summary>
    public static IReadOnlyList<Parameter> Keys { get; } = [.. All.Where(parameter => !parameter.IsDerived)];

    /// <summary>Those that decide which of the others apply.</summary>
    public static IReadOnlyList<Parameter> Deciding { get; } = [Method, Model, Assumed.Model, Variant];

    public static IReadOnlyList<double> PaperInflations { get; } =
        [1, 1.02, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3, 4];

    /// <summary>No value for any parameter.</summary>
    public static Settings Blank { get; } = new(new object?[All.Count]);

    public static Parameter? FindKey(string name) =>
        Keys.FirstOrDefault(parameter => parameter.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? OwnParameter.Find(name);

    private static bool IsRing(Settings run) => ModelKind.IsRing(run.Get(Model));

    private static Func<Settings, bool> Where(Takes setting) => run => run.Method.Takes.HasFlag(setting);

    private static Domain<string> NoiseMembers() => new(
        $"a whole number from 2 to n + 1, or '{Words.EnsembleSpace}'",
        text => text.Equals(Words.EnsembleSpace, StringComparison.OrdinalIgnoreCase) ? Words.EnsembleSpace
            : Domain.Whole(2, LargestState + 1).TryParse(text) is { } count ? Domain.Format(count)
            : null);

    private static Parameter[] Numbered(Parameter[] parameters)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(parameters.Length, 64);   // Settings has a bit for each
        for (var i = 0; i < parameters.Length; i++)
            parameters[i].Index = i;
        return parameters;
    }
}
