using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The Gauss-Newton step where some observations are so precise that (HA)ᵀR⁻¹HA would drown the others in its rounding
/// errors. It works on the singular values of R^−½HA instead.
/// </summary>
internal sealed class CarefulStep(Workspace workspace, int observations, int size)
{
    private readonly SingularValues _singular = new(workspace, observations, size);
    private readonly Matrix _whitened = workspace.Matrix(observations, size);
    private readonly Vector _residual = workspace.Vector(observations);
    private readonly Vector _explained = workspace.Vector(observations);
    private readonly Vector _descent = workspace.Vector(size);
    private readonly Vector _scratch = workspace.Vector(size);
    private readonly Vector _pull = workspace.Vector(size);

    /// <summary>Sets the roots of D, and writes Δw. It leaves w as it is.</summary>
    public void Take(Iterate iterate, Matrix sensitivities, IPrecision precision, Vector innovation, Vector increment)
    {
        precision.Whiten(sensitivities, _whitened);
        _singular.Decompose(_whitened, ridge: 1);
        _singular.Compose(static (square, _) => 1 / Math.Sqrt(1 + square), iterate.Root);
        _singular.Compose(static (square, _) => Spread(square), iterate.Spread);
        _singular.Compose(static (square, _) => 1 / Spread(square), iterate.InverseRoot);

        // The precise observations' innovations are huge, and leave errors that a second pass removes.
        precision.Whiten(innovation, _residual);
        increment.Clear();
        for (var pass = 0; pass < 2; pass++)
        {
            Elementwise.Add(iterate.W, increment, _scratch);
            Dots.Apply(_singular.Vectors, _scratch, _pull);
            Dots.Apply(_singular.Turned, _residual, _descent);
            for (var i = 0; i < size; i++)
                _descent[i] = (_descent[i] - _pull[i]) / (1 + _singular.Squares[i]);
            Product.TransposeApply(_singular.Vectors, _descent, _scratch);
            Elementwise.Add(increment, _scratch, increment);
            Dots.Apply(_whitened, _scratch, _explained);
            Elementwise.Subtract(_residual, _explained, _residual);
        }
    }

    private static double Spread(double square) => Math.Max(1 / Math.Sqrt(1 + square), Transform.Narrowest);
}
