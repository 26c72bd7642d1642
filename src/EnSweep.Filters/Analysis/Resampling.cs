using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Systematic resampling of particles, after which the duplicates alone are scattered.</summary>
internal sealed class Resampling(Problem problem)
{
    private readonly int[] _parents = new int[problem.Members];
    private readonly Vector _row = problem.Workspace.Vector(problem.Members);
    private readonly Matrix _draw =
        problem.Workspace.Matrix(Math.Min(problem.Variables, problem.Members), problem.Members);
    private readonly Matrix _jitter = problem.Workspace.Matrix(problem.Variables, problem.Members);

    /// <summary>Scott's rule, m^(−1/(n + 4)), times the user's factor.</summary>
    private readonly double _bandwidth =
        problem.Options.Jitter * PortableMath.Pow(problem.Members, -1.0 / (problem.Variables + 4));

    /// <summary>With m > n, the covariance has a smaller root than the anomalies are.</summary>
    private readonly (Matrix Transposed, Matrix Root, CovarianceRoot Roots)? _small = problem.IsFullRank
        ? (problem.Workspace.Matrix(problem.Members, problem.Variables), problem.Workspace.Square(problem.Variables),
            new CovarianceRoot(problem.Workspace, problem.Variables))
        : null;

    public static Vector Equal(Vector weights)
    {
        weights.Values.Fill(1.0 / weights.Length);
        return weights;
    }

    /// <param name="particles">Replaced if their effective number is small enough.</param>
    /// <param name="weights">Then made equal.</param>
    /// <param name="anomalies">A root of the weighted covariance.</param>
    /// <param name="random">The cycle's stream.</param>
    public void IfDue(Matrix particles, Vector weights, Matrix anomalies, ref RandomStream random)
    {
        if (!(1 / Dots.SumOfSquares(weights) <= problem.Options.ResampleBelow * problem.Members))
            return;
        ChooseParents(weights.Values, random.NextUniform());
        DrawJitter(anomalies, ref random);
        for (var i = 0; i < particles.Rows; i++)
        {
            Span<double> row = particles.Row(i), parents = _row.Values, jitter = _jitter.Row(i);
            row.CopyTo(parents);
            for (var j = 0; j < row.Length; j++)
                row[j] = parents[_parents[j]] + (IsDuplicate(j) ? _bandwidth * jitter[j] : 0);
        }
        Equal(weights);
    }

    private bool IsDuplicate(int j) =>
        (j > 0 && _parents[j - 1] == _parents[j]) || (j + 1 < _parents.Length && _parents[j + 1] == _parents[j]);

    private void ChooseParents(ReadOnlySpan<double> weights, double offset)
    {
        var (parent, reached) = (0, weights[0]);
        for (var j = 0; j < weights.Length; j++)
        {
            while (reached * weights.Length <= j + offset && parent + 1 < weights.Length)
                reached += weights[++parent];
            _parents[j] = parent;
        }
    }

    private void DrawJitter(Matrix anomalies, ref RandomStream random)
    {
        random.FillNormal(_draw);
        if (_small is var (transposed, root, roots))
        {
            anomalies.TransposeTo(transposed);
            Product.Multiply(anomalies, transposed, root);
            roots.Find(root, root);
        }
        Product.Multiply(_small?.Root ?? anomalies, _draw, _jitter);
    }
}
