namespace EnSweep.Filters;

/// <summary>
/// Systematic resampling (Kitagawa 1996): particle j copies the first one whose cumulative weight exceeds (j + U)/m,
/// for one uniform U. Duplicates then get a jitter, as in the regularised filter of Musso, Oudjane and Le Gland (2001).
/// </summary>
internal sealed class Resampling(Problem problem)
{
    private readonly int[] _parents = new int[problem.Members];
    private readonly Vector _row = problem.Workspace.Vector(problem.Members);
    private readonly Matrix _draw =
        problem.Workspace.Matrix(Math.Min(problem.Variables, problem.Members), problem.Members);
    private readonly Matrix _anomalies = problem.Workspace.Matrix(problem.Variables, problem.Members);
    private readonly Matrix _jitter = problem.Workspace.Matrix(problem.Variables, problem.Members);

    /// <summary>Scott's rule, m^(−1/(n + 4)), times the user's factor.</summary>
    private readonly double _bandwidth =
        problem.Options.Jitter * PortableMath.Pow(problem.Members, -1.0 / (problem.Variables + 4));

    /// <summary>With m > n, the jitter is drawn through an n × n root, which is smaller than the anomalies.</summary>
    private readonly (Matrix Transposed, Matrix Root, CovarianceRoot Roots)? _small = problem.IsFullRank
        ? (problem.Workspace.Matrix(problem.Members, problem.Variables), problem.Workspace.Square(problem.Variables),
            new CovarianceRoot(problem.Workspace, problem.Variables))
        : null;

    /// <summary>Replaces the particles, whose weighted mean is given, and makes their weights equal.</summary>
    public void Resample(Matrix particles, ParticleWeights weights, Vector mean, ref RandomStream random)
    {
        ChooseParents(weights.Normalised.Values, random.NextUniform());
        DrawJitter(particles, weights.Normalised, mean, ref random);
        for (var i = 0; i < particles.Rows; i++)
        {
            Span<double> row = particles.Row(i), parents = _row.Values, jitter = _jitter.Row(i);
            row.CopyTo(parents);
            for (var j = 0; j < row.Length; j++)
                row[j] = parents[_parents[j]] + (IsDuplicate(j) ? _bandwidth * jitter[j] : 0);
        }
        weights.MakeEqual();
    }

    private bool IsDuplicate(int j) =>
        (j > 0 && _parents[j - 1] == _parents[j]) || (j + 1 < _parents.Length && _parents[j + 1] == _parents[j]);

    private void ChooseParents(ReadOnlySpan<double> weights, double offset)
    {
        var parent = 0;
        var cumulative = weights[0];
        for (var j = 0; j < weights.Length; j++)
        {
            while (cumulative * weights.Length <= j + offset && parent + 1 < weights.Length)
                cumulative += weights[++parent];
            _parents[j] = parent;
        }
    }

    /// <summary>Draws from the unbiased weighted covariance, Σwⱼ(xⱼ − x)(xⱼ − x)ᵀ/(1 − Σwⱼ²).</summary>
    private void DrawJitter(Matrix particles, Vector weights, Vector mean, ref RandomStream random)
    {
        // One particle with all the weight has no covariance, and its copies would stay identical. The unweighted
        // covariance then stands in, and the draw is centred so that the mean stays at that particle.
        var others = 1 - Dots.SumOfSquares(weights);
        var isDegenerate = others < 1e-10;
        for (var j = 0; j < weights.Length; j++)
            _row[j] = Math.Sqrt(isDegenerate ? 1.0 / problem.EnsembleRank : weights[j] / others);
        Centring.CentreAndScale(particles, mean, _row, _anomalies);

        random.FillNormal(_draw);
        for (var i = 0; isDegenerate && i < _draw.Rows; i++)
            Centre(_draw.Row(i));
        if (_small is var (transposed, root, roots))
        {
            _anomalies.TransposeTo(transposed);
            Product.Multiply(_anomalies, transposed, root);
            roots.Find(root, root);
        }
        Product.Multiply(_small?.Root ?? _anomalies, _draw, _jitter);
    }

    private static void Centre(Span<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
            sum += value;
        foreach (ref var value in values)
            value -= sum / values.Length;
    }
}
