using System.Collections.Immutable;
using EnSweep.Experiments.Models;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Experiments.Runs;

/// <summary>Translates a run's parameters into its filter, and the system that this estimates.</summary>
internal static class SystemBuilder
{
    /// <summary>The q from which an estimate starts where none is assumed, as a share of r.</summary>
    private const double SmallError = 1e-3;

    public static TwinSetup TwinOf(RunSpec run, int attempt, IProgramHost host)
    {
        var model = ModelOf(run, host);
        var truth = SystemOf(run, model, run.Get(Catalog.Q), Catalog.Noise, Catalog.ObsVariance);
        return new TwinSetup(
            truth, model.InitialState, run.Members, OptionsOf(run, host), run.Get(Catalog.Seed), attempt, run.Cycles,
            run.Spinup)
        {
            Assumed = SystemOf(run, AssumedModelOf(run, model, host)),
            AssumedQ = AssumedQ(run),
            WholeModel = ModelKind.Find(run.Get(Catalog.Model))?.Truth?.Invoke(run.Settings),
            HasNoiseEveryStep = run[Catalog.NoiseEvery] is Words.EveryStep,
        };
    }

    public static LoadedModel ModelOf(RunSpec run, IProgramHost host) =>
        ModelKind.Find(run.Get(Catalog.Model))?.Build(run.Settings)
        ?? host.Load(run.Get(Catalog.Model), OwnValues(run, host));

    /// <summary>An estimate is a multiple of where it starts, so it cannot start from zero.</summary>
    public static double AssumedQ(RunSpec run) => run.Get(Assumed.Q) == 0 && run[Assumed.EstimateQ] is true
        ? SmallError * run.Get(Assumed.ObsVariance) / run.Get(Catalog.T)
        : run.Get(Assumed.Q);

    /// <summary>The run's filter, be its method built in or one of the host's.</summary>
    public static FilterOptions OptionsOf(RunSpec run, IProgramHost host) => run.Method.Family == Family.Own
        ? FilterSettings.Of(run) with
        {
            Kind = run.Method with { Build = host.LoadMethod(run.Method.Name, OwnValues(run, host)) },
        }
        : FilterSettings.Of(run);

    /// <summary>What the filter believes.</summary>
    public static StateSpace SystemOf(RunSpec run, LoadedModel model) =>
        SystemOf(run, model, AssumedQ(run), Assumed.Noise, Assumed.ObsVariance);

    /// <summary>Other dynamics, observed as the truth is.</summary>
    private static LoadedModel AssumedModelOf(RunSpec run, LoadedModel truth, IProgramHost host)
    {
        if (ModelKind.Find(run.Get(Assumed.Model)) is { } kind)
            return truth with { Model = kind.Build(run.Settings.With(Catalog.Forcing, run[Assumed.Forcing])).Model };
        if (!Assumed.HasOwnModel(run.Settings))
            return truth;
        var own = OwnValues(run, host);
        var values = own.Keys.Aggregate(
            own, (all, name) => all.SetItem(name, own.GetValueOrDefault(Assumed.Prefix + name, own[name])));
        var assumed = host.Load(run.Get(Assumed.Model), values);
        return truth with { Model = assumed.Model, Scales = truth.Scales ?? assumed.Scales };
    }

    private static StateSpace SystemOf(
        RunSpec run, LoadedModel model, double q, Parameter<string> noise, Parameter<double> obsVariance)
    {
        var (size, steps) = (run.Get(Catalog.N), run.Get(Catalog.T));
        var observations = OwnObservations.Of(model, run.Get(Catalog.ObsStride), run.Get(Catalog.ObsSquare));
        var hash = (noise == Assumed.Noise ? run[Assumed.NoiseHash] : null) ?? run[Catalog.NoiseHash];
        var shape = run.Get(noise) switch
        {
            Words.IdentityNoise => Covariance.ScaledIdentity(size, 1),
            Words.RaanesNoise => RaanesNoise.Of(size),
            var file => run.Matrices.FirstOrDefault(matrix => matrix.Hash.Equals(hash))?.Covariance
                ?? throw new InvalidOperationException($"The run came without '{file}'."),
        };
        return new StateSpace(
            model.Model,
            steps,
            shape.Scale(q * steps),
            observations,
            Covariance.ScaledIdentity(observations.Size, run.Get(obsVariance)))
        {
            Geometry = Strided(model.Geometry, run.Get(Catalog.ObsStride)),
            Scales = model.Scales,
        };
    }

    /// <summary>Nodes may give one version to programs that differ, and no value may get lost.</summary>
    private static ImmutableSortedDictionary<string, double> OwnValues(RunSpec run, IProgramHost host)
    {
        var declared = OwnParameter
            .Distinguish(run.Settings, [.. host.Programs.Where(program => run.Programs.Contains(program.AsNeeded()))])
            .SelectMany(program => program.Parameters, (_, parameter) => parameter.Name);
        return declared.ToHashSet(StringComparer.OrdinalIgnoreCase).SetEquals(run.Settings.Own.Keys)
            ? run.Settings.Own
            : throw new InvalidOperationException(
                "A program declares other parameters here than on another node. Give each its own version.");
    }

    private static Geometry? Strided(Geometry? geometry, int stride)
    {
        if (geometry?.Observations is not { } all || stride == 1)
            return geometry;
        var kept = new double[((all.GetLength(0) - 1) / stride) + 1, all.GetLength(1)];
        for (var i = 0; i < kept.GetLength(0); i++)
            Array.Copy(all, i * stride * all.GetLength(1), kept, i * all.GetLength(1), all.GetLength(1));
        return new Geometry(geometry.Variables, geometry.Periods, kept);
    }
}
