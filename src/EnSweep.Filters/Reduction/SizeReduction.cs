namespace EnSweep.Filters;

/// <summary>
/// Size reduction of the decoupled form's P₂ = ZZᵀ + C (the paper's Algorithm 1, line 21), in the cheapest way that C
/// allows.
/// </summary>
internal sealed class SizeReduction(Problem problem)
{
    /// <summary>
    /// The most blocks of a Krylov space. With n up to this many times m − 1, the full matrix is used.
    /// </summary>
    public const int MaxBlocks = 6;

    /// <summary>The eigenvectors of ZZᵀ + cI keep ten digits of c while ‖Z‖²/c is below this.</summary>
    private const double MaxCondition = 1e6;

    private readonly DeterministicNoise _isotropic = new(problem);

    // These are built on first use, since most runs need none of them.
    private readonly KrylovReduction?[] _krylov = new KrylovReduction?[MaxBlocks + 1];
    private DenseReduction? _dense;
    private LosslessSum? _lossless;

    private Matrix _remaining = null!;
    private int _distinct;
    private bool _isLosslessReady;

    /// <summary>Takes a new C, where a vector stands for a diagonal matrix.</summary>
    public void SetCovariance(Matrix remaining)
    {
        _remaining = remaining;
        _distinct = remaining is Vector diagonal ? CountDistinct(diagonal.Values) : 0;
        _isLosslessReady = false;
    }

    /// <summary>Z is the target of the rotation.</summary>
    public void Reduce(Matrix z, Matrix into)
    {
        var (workspace, n, size) = (problem.Workspace, problem.Variables, problem.EnsembleRank);
        if (problem.System.ModelError.IsZero)
        {
            z.CopyTo(into);
            return;
        }

        // With C = cI the leading components span Z, and rotating them towards Z gives Z[I + c(ZᵀZ)⁻¹]^½.
        if (_distinct == 1 && _isotropic.TryAddIsotropic(z, _remaining[0, 0], into))
            return;
        if (problem.IsFullRank && !(_distinct == 1 && Dots.SumOfSquares(z) < MaxCondition * _remaining[0, 0]))
            Lossless().Add(z, into);
        else if (_remaining is Vector diagonal && n > MaxBlocks * size)
            (_krylov[_distinct] ??= new(workspace, n, size, _distinct)).Reduce(z, diagonal, z, into);
        else
            (_dense ??= new(workspace, n, size)).Reduce(z, _remaining, z, into);
    }

    private LosslessSum Lossless()
    {
        _lossless ??= new(problem.Workspace, problem.Variables, problem.EnsembleRank);
        if (!_isLosslessReady)
            _lossless.SetCovariance(_remaining);
        _isLosslessReady = true;
        return _lossless;
    }

    /// <summary>The number of distinct values, up to <see cref="MaxBlocks"/>.</summary>
    private static int CountDistinct(ReadOnlySpan<double> values)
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
