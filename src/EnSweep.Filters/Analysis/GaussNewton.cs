using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>A step towards the minimum of a cost function in ensemble space.</summary>
internal interface IStep
{
    /// <summary>The last Δw.</summary>
    Vector Increment { get; }

    /// <summary>Updates w and D, and returns ‖Δw‖².</summary>
    /// <param name="iterate">w and D.</param>
    /// <param name="sensitivities">HA: observations × size.</param>
    /// <param name="precision">R⁻¹.</param>
    /// <param name="innovation">y − H(x₂).</param>
    double Step(Iterate iterate, Matrix sensitivities, IPrecision precision, Vector innovation);
}

/// <summary>The Gauss-Newton step, eq. (w-sol), that every filter here takes: lines 14–17 of Algorithm 1.</summary>
/// <remarks>A filter's only step needs no D^−½, and leaves it out.</remarks>
internal sealed class GaussNewton(Workspace workspace, int observations, int size, bool isOnlyStep = false) : IStep
{
    private readonly Matrix _weighted = workspace.Matrix(observations, size);
    private readonly Matrix _information = workspace.Square(size);
    private readonly Vector _descent = workspace.Vector(size);
    private readonly Vector _halfway = workspace.Vector(size);
    private readonly SquareRoots _roots = new(workspace, size);
    private CarefulStep? _careful;

    public Vector Increment { get; } = workspace.Vector(size);

    public double Step(Iterate iterate, Matrix sensitivities, IPrecision precision, Vector innovation)
    {
        precision.Weigh(sensitivities, _weighted);
        Product.Symmetric(sensitivities, _weighted, _information);
        var inverseRoot = isOnlyStep ? null : iterate.InverseRoot;
        iterate.NoteStep(isStiff: !_roots.TryOfIdentityPlus(_information, inverseRoot, iterate.Root)); // 15
        if (!iterate.IsStiff)
        {
            Product.TransposeApply(_weighted, innovation, _descent);
            Elementwise.Subtract(_descent, iterate.W, _descent);                // 14: −∇J
            Product.TransposeApply(iterate.Root, _descent, _halfway);
            Product.TransposeApply(iterate.Root, _halfway, Increment);          // 16
        }
        else
        {
            _careful ??= new CarefulStep(workspace, observations, size);
            _careful.Take(iterate, sensitivities, precision, innovation, Increment);
        }
        Elementwise.Add(iterate.W, Increment, iterate.W);                       // 17
        return Dots.SumOfSquares(Increment);
    }
}
