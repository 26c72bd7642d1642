using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Line 21 for the decoupled form's P₂ = ZZᵀ + C, by the cheapest way that C allows.</summary>
internal sealed class SizeReduction(Workspace workspace, Covariance modelError, int size)
{
    /// <summary>
    /// The most blocks of a Krylov span; up to that many times the ensemble size, the full matrix is used.
    /// </summary>
    public const int MaxBlocks = 6;

    private readonly int _variables = modelError.Size;
    private readonly DeterministicNoise _isotropic = new(workspace, modelError, size);

    // Built when first needed: most runs need neither.
    private readonly KrylovReduction?[] _krylov = new KrylovReduction?[MaxBlocks + 1];
    private DenseReduction? _dense;

    /// <summary>A vector C stands for a diagonal matrix. The members are turned towards Z.</summary>
    public void Reduce(Matrix z, Matrix remaining, Matrix into)
    {
        if (modelError.IsZero)
        {
            z.CopyTo(into);
            return;
        }
        if (remaining is Vector diagonal)
        {
            // With C = cI the leading components span Z, and turning them towards Z gives eq. (eq:det).
            var levels = CountLevels(diagonal.Values);
            if (levels == 1 && _isotropic.TryAddIsotropic(z, diagonal[0], into))
                return;
            if (_variables > MaxBlocks * size)
            {
                (_krylov[levels] ??= new(workspace, _variables, size, levels)).Reduce(z, diagonal, z, into);
                return;
            }
        }
        (_dense ??= new(workspace, _variables, size)).Reduce(z, remaining, z, into);
    }

    /// <summary>The number of distinct values, up to <see cref="MaxBlocks"/>.</summary>
    private static int CountLevels(ReadOnlySpan<double> values)
    {
        Span<double> seen = stackalloc double[MaxBlocks];
        var count = 0;
        for (var i = 0; i < values.Length && count < MaxBlocks; i++)
        {
            if (i == 0 || (values[i] != values[i - 1] && !seen[..count].Contains(values[i])))
                seen[count++] = values[i];
        }
        return count;
    }
}
