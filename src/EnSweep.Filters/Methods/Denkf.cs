namespace EnSweep.Filters;

/// <summary>
/// The deterministic EnKF (Sakov and Oke 2008). The mean is the ETKF's, and the anomalies take half the gain:
///   Aᵃ = A − ½KHA = AT,   T = ½(I + D)
/// </summary>
internal sealed class Denkf(Problem problem) : Etkf(problem, problem.Options.AddNoise)
{
    private readonly Matrix _transform = problem.Workspace.Square(problem.EnsembleRank);

    public static new MethodKind Kind { get; } = new(Method.Denkf, "denkf", "DEnKF", Family.Ensemble)
    {
        Supports = CommonOptions,
        Build = problem => new Denkf(problem),
    };

    protected override Matrix Transform(ref RandomStream random)
    {
        Product.Multiply(Iterate.Root, Iterate.Root, _transform);
        _transform.AddToDiagonal(1);
        Elementwise.Scale(0.5, _transform, _transform);
        return _transform;
    }
}
