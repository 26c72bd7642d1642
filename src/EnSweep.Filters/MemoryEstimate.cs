using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Counts a filter's matrices by shape, generously, in floating point so that no size can overflow.</summary>
internal static class MemoryEstimate
{
    public static long Bytes(
        int variables, int members, int observations, FilterOptions options, bool isDense, bool isNonlinear)
    {
        double n = Math.Max(variables, observations) + 8.0, m = members + 8.0;
        var isLocal = options.Method == Method.LocalIenkfQ;
        var doubles = 20 * n * m + 50 * m * m + 60 * n;
        if (isDense || (isNonlinear && options.CorrectObservationError))
            doubles += 16 * n * n;
        if (options.Method is Method.IenkfQ or Method.LocalIenkfQ)
        {
            var isGeneral = isNonlinear || options.NoiseInEnsembleSpace || (isLocal && isDense)
                || options.Variant is Variant.Joint or Variant.RootBlock;
            var noise = options.NoiseInEnsembleSpace ? m : Math.Min(options.NoiseMembers ?? n, n);
            var size = isGeneral ? m + noise : m;

            // The size reduction works on the full covariance or on a Krylov span, whichever is smaller.
            var span = Math.Min(n, SizeReduction.MaxBlocks * m);
            doubles += isGeneral ? 20 * n * size + 30 * size * size : 5 * n * span + 8 * span * span;
            if (isLocal)
            {
                var window = Math.Min(n, 4 * options.Localization + 8);
                doubles += n * (2 * size * size + 2 * m * m + 5 * window + 200);
                doubles += isGeneral ? 0 : Batch.Lanes * (window * window + 12 * window * m + 16 * m * m);
            }
        }
        return (long)Math.Min(sizeof(double) * doubles + 32_768, long.MaxValue / 2);
    }
}
