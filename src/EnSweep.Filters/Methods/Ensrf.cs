using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The serial square-root filter of Whitaker and Hamill (2002), one whitened observation after another. They update w
/// and a transform T in place of the state, so that the cost is linear in n.
/// </summary>
internal sealed class Ensrf(Problem problem) : EnkfScheme(problem, problem.Options.AddNoise)
{
    private readonly Matrix _whitened = problem.Workspace.Matrix(problem.Observations, problem.Size);
    private readonly Vector _innovation = problem.Workspace.Vector(problem.Observations);
    private readonly Matrix _transform = problem.Workspace.Square(problem.Size);
    private readonly Vector _w = problem.Workspace.Vector(problem.Size);
    private readonly Vector _row = problem.Workspace.Vector(problem.Size);
    private readonly Vector _observed = problem.Workspace.Vector(problem.Size);
    private readonly int[] _everyRow = [.. Enumerable.Range(0, problem.Size)];
    private readonly double[] _untapered = [.. Enumerable.Repeat(1.0, problem.Size)];

    public static MethodKind Kind { get; } = new(Method.Ensrf, "ensrf", "EnSRF", Family.Ensemble)
    {
        Takes = Usual,
        Build = problem => new Ensrf(problem),
    };

    /// <summary>Potter's factors on the covariances with an observation of error variance 1.</summary>
    public static (double Shift, double Shrink) Factors(Vector observed, double innovation)
    {
        var variance = 1 + Dots.SumOfSquares(observed);
        return (innovation / variance, 1 / (variance + Math.Sqrt(variance)));
    }

    protected override void Analyse(ref RandomStream random)
    {
        Precision.Whiten(Sensitivities, _whitened);
        Precision.Whiten(Innovation, _innovation);
        _w.Clear();
        _transform.SetIdentity();
        for (var j = 0; j < _whitened.Rows; j++)
        {
            _whitened.Row(j).CopyTo(_row.Values);
            Product.TransposeApply(_transform, _row, _observed);
            var factors = Factors(_observed, _innovation[j] - Dots.Inner(_row, _w));
            SerialUpdate.Apply((_w, _transform), _everyRow, _untapered, _observed, factors);
        }
        Analysis.SetUpdated(Prior, _w, _transform);
    }
}
