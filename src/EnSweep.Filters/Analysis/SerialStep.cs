namespace EnSweep.Filters;

/// <summary>
/// A linear analysis from w = 0 that takes one whitened observation after another (Whitaker and Hamill 2002). It
/// updates w and a root T of D in place of the state, so its cost does not depend on n. T is not symmetric.
/// </summary>
internal sealed class SerialStep(Workspace workspace, Extent observations, int size) : IStep
{
    private readonly Matrix _whitened = workspace.Matrix(observations, size);
    private readonly Vector _innovation = workspace.Vector(observations);
    private readonly Vector _row = workspace.Vector(size);
    private readonly Vector _observed = workspace.Vector(size);
    private readonly int[] _everyRow = [.. Enumerable.Range(0, size)];
    private readonly double[] _untapered = [.. Enumerable.Repeat(1.0, size)];

    public Vector Increment { get; } = workspace.Vector(size);

    /// <summary>Potter's factors for a whitened observation with the row h: d/s and 1/(s + √s), s = 1 + hhᵀ.</summary>
    public static (double Shift, double Shrink) Factors(Vector observed, double innovation)
    {
        var variance = 1 + Dots.SumOfSquares(observed);
        return (innovation / variance, 1 / (variance + Math.Sqrt(variance)));
    }

    public double Step(Iterate iterate, Matrix sensitivities, IPrecision precision, Vector innovation)
    {
        precision.Whiten(sensitivities, _whitened);
        precision.Whiten(innovation, _innovation);
        Increment.Clear();
        iterate.Root.SetIdentity();
        for (var j = 0; j < _whitened.Rows; j++)
        {
            _whitened.Row(j).CopyTo(_row.Values);
            Product.TransposeApply(iterate.Root, _row, _observed);
            var factors = Factors(_observed, _innovation[j] - Dots.Inner(_row, Increment));
            SerialUpdate.Apply((Increment, iterate.Root), _everyRow, _untapered, _observed, factors);
        }
        Increment.CopyTo(iterate.W);
        return Dots.SumOfSquares(Increment);
    }
}
