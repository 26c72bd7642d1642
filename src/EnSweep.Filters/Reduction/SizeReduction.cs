namespace EnSweep.Filters;

/// <summary>Line 21 for the decoupled form's P₂ = ZZᵀ + C, by the cheapest way that C allows.</summary>
internal sealed class SizeReduction(Problem problem)
{
    /// <summary>
    /// The most blocks of a Krylov span; up to that many times the ensemble size, the full matrix is used.
    /// </summary>
    public const int MaxBlocks = 6;

    /// <summary>The eigenvectors of ZZᵀ + cI keep ten digits of c while Z's squares sum below c times this.</summary>
    private const double WorstCondition = 1e6;

    private readonly DeterministicNoise _isotropic = new(problem);

    // Built when first needed: most runs need none.
    private readonly KrylovReduction?[] _krylov = new KrylovReduction?[MaxBlocks + 1];
    private DenseReduction? _dense;
    private LosslessSum? _lossless;

    private Matrix _remaining = null!;
    private int _levels;
    private bool _isLosslessReady;

    /// <summary>Takes a new C, where a vector stands for a diagonal matrix.</summary>
    public void Follow(Matrix remaining) => (_remaining, _levels, _isLosslessReady) =
        (remaining, remaining is Vector diagonal ? CountLevels(diagonal.Values) : 0, false);

    /// <summary>The members are turned towards Z.</summary>
    public void Reduce(Matrix z, Matrix into)
    {
        var (workspace, n, size) = (problem.Workspace, problem.Variables, problem.Size);
        if (problem.System.ModelError.IsZero)
        {
            z.CopyTo(into);
            return;
        }

        // With C = cI the leading components span Z, and turning them towards Z gives eq. (eq:det).
        if (_levels == 1 && _isotropic.TryAddIsotropic(z, _remaining[0, 0], into))
            return;
        if (problem.IsFullRank && !(_levels == 1 && Dots.SumOfSquares(z) < WorstCondition * _remaining[0, 0]))
            Lossless().Add(z, into);
        else if (_remaining is Vector diagonal && n > MaxBlocks * size)
            (_krylov[_levels] ??= new(workspace, n, size, _levels)).Reduce(z, diagonal, z, into);
        else
            (_dense ??= new(workspace, n, size)).Reduce(z, _remaining, z, into);
    }

    private LosslessSum Lossless()
    {
        _lossless ??= new(problem.Workspace, problem.Variables, problem.Size);
        if (!_isLosslessReady)
            _lossless.Follow(_remaining);
        _isLosslessReady = true;
        return _lossless;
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
