using EnSweep.Experiments.Parameters;
using EnSweep.Filters;

namespace EnSweep.Experiments.Runs;

/// <summary>Translates a run's parameters into the library's settings.</summary>
internal static class FilterSettings
{
    public static FilterOptions Of(RunSpec run)
    {
        var settings = run.Settings;
        return new FilterOptions
        {
            Method = run.Method.Method ?? default,
            Kind = run.Method,
            Inflation = run.Inflation ?? 1,
            Rotate = settings.GetOrDefault(Catalog.Rotate),
            Tolerance = settings.GetOrDefault(Catalog.Tolerance),
            MaxIterations = settings.GetOrDefault(Catalog.MaxIterations),
            Variant = Words.Variants[settings.GetOrDefault(Catalog.Variant)],
            Epsilon = settings.GetOrDefault(Catalog.Epsilon),
            NoiseMembers = int.TryParse(run[Catalog.Mq] as string, out var mq) && mq <= run.Get(Catalog.N) ? mq : null,
            NoiseInEnsembleSpace = run[Catalog.Mq] is Words.EnsembleSpace,
            CorrectObservationError = settings.GetOrDefault(Catalog.RCorrection),
            Localization = settings.GetOrDefault(Catalog.Localization),
            LocalizationShift = ShiftOf(run),
            AddNoise = Words.NoiseWays[settings.GetOrDefault(Catalog.AddNoise)],
            FiniteSize = settings.GetOrDefault(Catalog.FiniteSize),
            Lag = settings.GetOrDefault(Catalog.Lag),
            Window = settings.GetOrDefault(Catalog.Window),
            ResampleBelow = settings.GetOrDefault(Catalog.ResampleBelow),
            Jitter = settings.GetOrDefault(Catalog.Jitter),
            BackgroundScale = settings.GetOrDefault(Catalog.BScale),
            EstimateModelError = settings.GetOrDefault(Assumed.EstimateQ),
            Seed = (ulong)run.Get(Catalog.Seed),
        };
    }

    /// <summary>Sites that the taper moves in a cycle. An external model's time unit is its step.</summary>
    private static int ShiftOf(RunSpec run) => run[Catalog.Advection] is double advection
        ? (int)(Math.Round(advection * run.Get(Catalog.T) * (run[Catalog.Dt] as double? ?? 1)) % run.Get(Catalog.N))
        : 0;
}
