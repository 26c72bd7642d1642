using CsCheck;

namespace EnSweep.Filters.Tests;

internal static class Cases
{
    /// <summary>CsCheck's seed fixes only its first case, so each case gets a seed of its own.</summary>
    public static void Check<T>(this Gen<T> generator, int cases, Action<T> check)
    {
        for (var i = 0; i < cases; i++)
            generator.Sample(check, seed: $"0{i:x3}EnSweep1", iter: 1, threads: 1);
    }
}
