namespace EnSweep.Numerics;

/// <summary><see cref="Procrustes"/> for a batch of factors, each with as many columns as its target.</summary>
internal sealed class BatchProcrustes(Workspace workspace, int size)
{
    /// <summary>A pass converges for squared singular values down to this. Smaller ones need further passes.</summary>
    private const double LeastSquare = 1e-3;

    private const int MaxPasses = 7;
    private const double Accuracy = 1e-11;

    private readonly Batch _gram = workspace.Batch(size, size);
    private readonly Batch _spare = workspace.Batch(size, size);
    private readonly Batch _scalars = workspace.Batch(1);
    private readonly NewtonSchulz _iteration = new(() => workspace.Batch(size, size));

    /// <summary>Finds Ωᵀ. Returns false if in some lane the factor and the target share too few directions.</summary>
    public bool TryFindRotation(Batch factor, Batch target, Batch transposedRotation)
    {
        var b = transposedRotation;
        Batched.TransposeMultiply(target, factor, b);
        Batched.Inner(b, b, _scalars);
        foreach (ref var scalar in _scalars.Scalars)
            scalar = 1 / Math.Sqrt(scalar);
        Batched.ScaleRows(_scalars, b, b);

        for (var pass = 0; pass < MaxPasses; pass++)
        {
            Product.Symmetric(b, b, _gram);
            _gram.CopyTo(_spare);
            _spare.AddToDiagonal(-1);
            var defect = Math.Sqrt(Batched.GreatestSumOfSquares(_spare, _scalars));
            if (defect < Accuracy || double.IsNaN(defect))
                return defect < Accuracy;
            var schedule = new RootSchedule(Math.Max(LeastSquare, 1 - defect), 1 + 1e-9);
            if (!_iteration.TryOrthonormalise(b, _gram, _spare, schedule))
                return false;
        }
        return false;
    }
}
