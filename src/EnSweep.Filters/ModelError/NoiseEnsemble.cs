namespace EnSweep.Filters;

/// <summary>The model error anomalies A^q, with A^q(A^q)ᵀ = Q (the paper's §2), and their image HA^q.</summary>
internal sealed class NoiseEnsemble
{
    private readonly Moments _noise;
    private readonly Matrix _unscaled;
    private readonly Ensemble _members;
    private readonly Observer _observer;
    private readonly ProjectedNoise? _projection;

    /// <summary>Builds A^q from the leading components of Q, shared among the members by Helmert contrasts.</summary>
    public NoiseEnsemble(Problem problem, int? noiseMembers)
        : this(problem, members: Math.Min(noiseMembers ?? int.MaxValue, problem.Variables + 1), null)
    {
        var contrasts = new Matrix(Size, Size + 1);
        for (var i = 1; i <= Size; i++)
        {
            var unit = Math.Sqrt(Size / (i * (i + 1.0)));
            contrasts.Row(i - 1)[..i].Fill(unit);
            contrasts[i - 1, i] = -i * unit;
        }
        var components = Size == problem.Variables && problem.IsFullRank
            ? problem.System.ModelError.Root()
            : problem.System.ModelError.LeadingComponents(Size);
        Product.Multiply(components, contrasts, _members.Values);
        _noise.Read(_members);
        Anomalies.CopyTo(_unscaled);
    }

    private NoiseEnsemble(Problem problem, int members, ProjectedNoise? projection)
    {
        _noise = problem.NewMoments(members);
        _unscaled = problem.Workspace.Matrix(problem.Variables, members - 1);
        _members = problem.NewEnsemble(members);
        _observer = new Observer(problem, members);
        _projection = projection;
    }

    /// <summary>The number of columns of A^q.</summary>
    public int Size => Anomalies.Columns;

    public Matrix Anomalies => _noise.Anomalies;

    public static NoiseEnsemble For(Problem problem)
    {
        var (workspace, system, members, options) = problem;
        return options.NoiseInEnsembleSpace
            ? new(problem, members, new ProjectedNoise(workspace, system.ModelError, members - 1))
            : new(problem, system.ModelError.IsZero ? 2 : options.NoiseMembers);
    }

    /// <summary>For a diagonal Q: puts each variable's deviation in the given column, which others may share.</summary>
    public static NoiseEnsemble WithSharedColumns(Problem problem, int[] columnOf)
    {
        var folded = new NoiseEnsemble(problem, members: columnOf.Max() + 2, projection: null);
        for (var i = 0; i < columnOf.Length; i++)
            folded._unscaled[i, columnOf[i]] = Math.Sqrt(problem.System.ModelError.Variances[i]);
        return folded;
    }

    /// <summary>Scales A^q for the given multiple of Q.</summary>
    public void Prepare(double scale) => Elementwise.Scale(Math.Sqrt(scale), _unscaled, Anomalies);

    /// <summary>Also projects Q on the propagated anomalies first, if it is confined to the ensemble's span.</summary>
    public void Prepare(Matrix propagated, double scale)
    {
        _projection?.Project(propagated, _unscaled);
        Prepare(scale);
    }

    /// <summary>Line 11 of Algorithm 1: HA^q = the anomalies of H(x1ᵀ + A^q√(mq − 1)), around the given x.</summary>
    public Matrix Observe(Vector around)
    {
        around.CopyTo(_noise.Mean);
        _noise.Write(_members);
        _observer.Observe(_members);
        return _observer.Observed.Anomalies;
    }
}
