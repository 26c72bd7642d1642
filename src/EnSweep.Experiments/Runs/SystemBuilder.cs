using EnSweep.Experiments.Models;
using EnSweep.Experiments.Parameters;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Experiments.Runs;

/// <summary>Translates a run's parameters into the system that its filter estimates.</summary>
internal static class SystemBuilder
{
    public static LoadedModel ModelOf(RunSpec run, IProgramHost host) =>
        ModelKind.Find(run.Get(Catalog.Model))?.Build(run.Settings) ?? host.Load(run.Get(Catalog.Model));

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
            Covariance.ScaledIdentity(observations.Size, run.Get(Catalog.ObsVariance)));
    }
}
