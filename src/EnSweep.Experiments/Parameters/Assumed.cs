using EnSweep.Experiments.Models;
using EnSweep.Input;

namespace EnSweep.Experiments.Parameters;

/// <summary>
/// The part of the <see cref="Catalog"/> that says what the filter believes. Each is the truth's unless set, and none
/// has a bearing on the truth or the observations.
/// </summary>
internal static class Assumed
{
    /// <summary>Also sets apart a parameter that both the true and the assumed model declare.</summary>
    public const string Prefix = "assumed_";

    public static readonly Parameter<double> Q =
        new("assumed_q", Domain.NotNegative, "the filter's q") { Implied = new("q", run => run.Get(Catalog.Q)) };

    public static readonly Parameter<string> Noise = new("assumed_noise", Words.NoiseNames, "the filter's C")
    {
        Implied = new("noise", run => run.Get(Catalog.Noise)),
    };

    public static readonly Parameter<double> ObsVariance =
        new("assumed_obs_variance", Domain.Positive, "the filter's r")
        {
            Implied = new("obs_variance", run => run.Get(Catalog.ObsVariance)),
        };

    public static readonly Parameter<string> Model =
        new("assumed_model", Words.NameOf("model"), "the filter's model, of the same size")
        {
            Implied = new("model", run => run.Get(Catalog.Model)),
        };

    public static readonly Parameter<double> Forcing = new("assumed_forcing", Domain.Finite, "the filter's F")
    {
        Implied = new("forcing", run => run[Catalog.Forcing] ?? Catalog.Forcing.Default!),
        AppliesTo = run => ModelKind.IsRing(ModelOf(run)),
    };

    public static readonly Parameter<bool> EstimateQ =
        new("estimate_q", Domain.Boolean, "the filter estimates its q as it runs, from assumed_q")
        {
            Default = false,
            AppliesTo = run => !run.Method.NeedsClimatology,
        };

    public static readonly Parameter<string> ModelVersion =
        new("assumed_model_version", Domain.Text, "the version of an external assumed_model") { IsDerived = true };

    public static readonly Parameter<string> NoiseHash =
        new("assumed_noise_hash", Domain.Text, "a hash of the numbers in an assumed_noise file") { IsDerived = true };

    public static IEnumerable<Parameter> All =>
        [Q, Noise, ObsVariance, Model, Forcing, EstimateQ, ModelVersion, NoiseHash];

    /// <summary>The filter's model, also in settings that are not yet complete.</summary>
    public static string ModelOf(Settings run) => run[Model] as string ?? run.Get(Catalog.Model);

    public static bool HasOwnModel(Settings run) => ModelOf(run) != run.Get(Catalog.Model);
}
