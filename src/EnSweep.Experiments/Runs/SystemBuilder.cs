using EnSweep.Experiments.Parameters;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Experiments.Runs;

/// <summary>Translates a run's parameters into the library's objects.</summary>
internal static class SystemBuilder
{
    public static LoadedModel ModelOf(RunSpec run, IModelHost host)
    {
        var size = run.Get(Catalog.N);
        return run.Get(Catalog.Model) switch
        {
            Words.Lorenz96 => new(
                new Lorenz96(size, run.Get(Catalog.Forcing), run.Get(Catalog.Dt)),
                [.. Enumerable.Repeat(run.Get(Catalog.Forcing), size)]),
            Words.Lorenz63 => new(new Lorenz63(run.Get(Catalog.Dt)), [1, 1, 1]),
            var name => host.Load(name),
        };
    }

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

    public static FilterOptions OptionsOf(RunSpec run)
    {
        var settings = run.Settings;
        return new FilterOptions
        {
            Method = Words.Methods[run.Get(Catalog.Method)],
            Inflation = run.Get(Catalog.Inflation),
            Rotate = run.Get(Catalog.Rotate),
            Tolerance = settings.GetOrDefault(Catalog.Tolerance),
            MaxIterations = settings.GetOrDefault(Catalog.MaxIterations),
            Variant = Words.Variants[settings.GetOrDefault(Catalog.Variant)],
            Epsilon = settings.GetOrDefault(Catalog.Epsilon),
            NoiseMembers = int.TryParse(run[Catalog.Mq] as string, out var mq) && mq <= run.Get(Catalog.N) ? mq : null,
            NoiseInEnsembleSpace = run[Catalog.Mq] is Words.EnsembleSpace,
            CorrectObservationError = settings.GetOrDefault(Catalog.RCorrection),
            Localization = settings.GetOrDefault(Catalog.Localization),
            LocalizationShift = ShiftOf(run),
            Seed = (ulong)run.Get(Catalog.Seed),
        };
    }

    /// <summary>Sites that the taper moves in a cycle. An external model's time unit is its step.</summary>
    private static int ShiftOf(RunSpec run) => run[Catalog.Advection] is double advection
        ? (int)(Math.Round(advection * run.Get(Catalog.T) * (run[Catalog.Dt] as double? ?? 1)) % run.Get(Catalog.N))
        : 0;
}
