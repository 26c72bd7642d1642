using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// How model error shows in linear observations: the matrices QHᵀ and HQHᵀ of the paper's §3.
/// </summary>
internal abstract class Coupling
{
    /// <summary>HQHᵀ; a vector if it is diagonal.</summary>
    public abstract Matrix Observed { get; }

    public static Coupling For(Workspace workspace, StateSpace system) =>
        system.IsDiagonal ? new DiagonalCoupling(workspace, system) : new DenseCoupling(workspace, system);

    /// <summary>
    /// Whether some observation is so much more precise than Q that R + HQHᵀ and Q − KHQ would lose R's digits.
    /// </summary>
    public static bool IsStiff(StateSpace system)
    {
        if (system.IsDiagonal)
            return false;
        var observed = For(new Workspace(), system).Observed;
        return Enumerable.Range(0, observed.Rows).Any(i => observed[i, i] > 1e6 * system.ObservationError.Variances[i]);
    }

    /// <summary>Makes the matrices those of the given multiple of Q.</summary>
    public abstract void Follow(double scale);

    /// <summary>into = QHᵀλ.</summary>
    public abstract void ToState(Vector weights, Vector into);

    /// <summary>λᵀHQHᵀλ, which is ‖v‖² for v = (HA^q)ᵀλ.</summary>
    public abstract double SquaredNorm(Vector weights);

    /// <summary>Prepares K = QHᵀR_u⁻¹ and returns C = Q − KHQ; a vector if it is diagonal.</summary>
    public abstract Matrix Condition(Precision precision);

    /// <summary>A ← (I − KH)A, given HA.</summary>
    public abstract void Damp(Matrix anomalies, Matrix observed);
}

/// <summary>Each observation sees one variable's error, so everything takes O(n).</summary>
internal sealed class DiagonalCoupling : Coupling
{
    private readonly int[] _sites;
    private readonly StateSpace _system;
    private readonly Vector _modelError, _observed, _weighted, _damping, _remaining;
    private double _scale = double.NaN;

    public DiagonalCoupling(Workspace workspace, StateSpace system)
    {
        var (n, observations) = (system.Model.Size, (StridedObservations)system.Observations);
        (_system, _sites) = (system, [.. Enumerable.Range(0, observations.Size).Select(observations.SiteOf)]);
        (_observed, _weighted) = (workspace.Vector(_sites.Length), workspace.Vector(_sites.Length));
        (_modelError, _damping, _remaining) = (workspace.Vector(n), workspace.Vector(n), workspace.Vector(n));
    }

    public override Matrix Observed => _observed;

    public override void Follow(double scale)
    {
        if (scale == _scale)
            return;
        Elementwise.Scale(_scale = scale, _system.ModelError.Variances, _modelError);
        for (var i = 0; i < _sites.Length; i++)
            _observed[i] = _modelError[_sites[i]];
    }

    public override void ToState(Vector weights, Vector into)
    {
        Elementwise.ScaleRows(_observed, weights, _weighted);
        into.Clear();
        Span<double> state = into.Values, weighted = _weighted.Values;
        for (var i = 0; i < _sites.Length; i++)
            state[_sites[i]] = weighted[i];
    }

    public override double SquaredNorm(Vector weights)
    {
        Elementwise.ScaleRows(_observed, weights, _weighted);
        return Dots.Inner(weights, _weighted);
    }

    public override Matrix Condition(Precision precision)
    {
        _damping.Values.Fill(1);
        for (var i = 0; i < _sites.Length; i++)
        {
            // 1 − q/(q + r) is exactly 1 for a missing observation, but cancels where r is tiny.
            var damping = 1 - _observed[i] * precision.Diagonal[i];
            _damping[_sites[i]] =
                damping > 1e-4 ? damping : _system.ObservationError.Variances[i] * precision.Diagonal[i];
        }
        Elementwise.ScaleRows(_damping, _modelError, _remaining);
        return _remaining;
    }

    public override void Damp(Matrix anomalies, Matrix observed) =>
        Elementwise.ScaleRows(_damping, anomalies, anomalies);
}

internal sealed class DenseCoupling : Coupling
{
    private readonly Workspace _workspace;
    private readonly Covariance _modelError;
    private readonly Matrix _cross;
    private readonly Matrix _gain;
    private readonly Matrix _remaining;
    private readonly Vector _weighted;
    private readonly Matrix _unscaledCross, _unscaledObserved;
    private Matrix? _correction;
    private double _scale = 1;

    public DenseCoupling(Workspace workspace, StateSpace system)
    {
        int n = system.Model.Size, p = system.Observations.Size;
        (_workspace, _modelError) = (workspace, system.ModelError);
        (_cross, _gain) = (workspace.Matrix(p, n), workspace.Matrix(p, n)); // HQ and Kᵀ
        (_remaining, Observed, _weighted) = (workspace.Square(n), workspace.Square(p), workspace.Vector(p));

        var transposed = new Matrix(n, p);
        _modelError.CopyTo(_remaining);
        system.Observations.Observe(new Ensemble(_remaining), new Ensemble(_cross));
        _cross.TransposeTo(transposed);
        system.Observations.Observe(new Ensemble(transposed), new Ensemble(Observed));
        (_unscaledCross, _unscaledObserved) = (workspace.Matrix(p, n), workspace.Square(p));
        _cross.CopyTo(_unscaledCross);
        Observed.CopyTo(_unscaledObserved);
    }

    public override Matrix Observed { get; }

    public override void Follow(double scale)
    {
        if (scale == _scale)
            return;
        Elementwise.Scale(_scale = scale, _unscaledCross, _cross);
        Elementwise.Scale(scale, _unscaledObserved, Observed);
    }

    public override void ToState(Vector weights, Vector into) => Product.TransposeApply(_cross, weights, into);

    public override double SquaredNorm(Vector weights)
    {
        Product.TransposeApply(Observed, weights, _weighted);
        return Math.Max(0, Dots.Inner(weights, _weighted));
    }

    public override Matrix Condition(Precision precision)
    {
        precision.Weigh(_cross, _gain);
        Product.TransposeMultiply(_gain, _cross, _remaining);
        for (var i = 0; i < _remaining.Rows; i++)
        {
            for (var j = 0; j < _remaining.Rows; j++)
                _remaining[i, j] = _scale * _modelError[i, j] - _remaining[i, j];
        }
        return _remaining;
    }

    public override void Damp(Matrix anomalies, Matrix observed)
    {
        _correction ??= _workspace.Matrix(anomalies.Rows, anomalies.Columns);
        Product.TransposeMultiply(_gain, observed, _correction);
        Elementwise.Subtract(anomalies, _correction, anomalies);
    }
}
