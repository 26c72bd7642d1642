using System.Collections.Immutable;
using EnSweep.Experiments.Models;
using EnSweep.Experiments.Parameters;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Experiments.Runs;

/// <summary>Translates a run's parameters into its filter, and the system that this estimates.</summary>
internal static class SystemBuilder
{
    public static LoadedModel ModelOf(RunSpec run, IProgramHost host) =>
        ModelKind.Find(run.Get(Catalog.Model))?.Build(run.Settings)
        ?? host.Load(run.Get(Catalog.Model), OwnValues(run, host));

    /// <summary>The run's filter, be its method built in or one of the host's.</summary>
    public static FilterOptions OptionsOf(RunSpec run, IProgramHost host) => run.Method.Family == Family.Own
        ? FilterSettings.Of(run) with
        {
            Kind = run.Method with { Build = host.LoadMethod(run.Method.Name, OwnValues(run, host)) },
        }
        : FilterSettings.Of(run);

    public static StateSpace SystemOf(RunSpec run, LoadedModel model)
    {
        var (size, steps) = (run.Get(Catalog.N), run.Get(Catalog.T));
        var observations = OwnObservations.Of(model, run.Get(Catalog.ObsStride), run.Get(Catalog.ObsSquare));
        var shape = run.Get(Catalog.Noise) switch
        {
            Words.IdentityNoise => Covariance.ScaledIdentity(size, 1),
            Words.RaanesNoise => RaanesNoise.Of(size),
            var file => run.Noise?.Covariance ?? throw new InvalidOperationException($"The run came without '{file}'."),
        };
        return new StateSpace(
            model.Model,
            steps,
            shape.Scale(run.Get(Catalog.Q) * steps),
            observations,
            Covariance.ScaledIdentity(observations.Size, run.Get(Catalog.ObsVariance)))
        {
            Geometry = Strided(model.Geometry, run.Get(Catalog.ObsStride)),
            Scales = model.Scales,
        };
    }

    /// <summary>Nodes may give one version to programs that differ, and no value may get lost.</summary>
    private static ImmutableSortedDictionary<string, double> OwnValues(RunSpec run, IProgramHost host)
    {
        var declared = host.Programs
            .Where(program => run.Programs.Contains(program.AsNeeded()))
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
