namespace EnSweep.Filters;

/// <summary>
/// The Kalman update of the model error alone, for a linear H (the paper's §3):
///   K = QHᵀR_u⁻¹,   R_u = R + HQHᵀ,   C = Q − KHQ
/// </summary>
internal abstract class ModelErrorGain
{
    /// <summary>HQHᵀ; a vector if it is diagonal.</summary>
    public abstract Matrix ObservedCovariance { get; }

    public static ModelErrorGain For(Problem problem) => problem.System.IsDiagonal
        ? new DiagonalModelErrorGain(problem)
        : new DenseModelErrorGain(problem.Workspace, problem.System);

    /// <summary>
    /// False if some observation is so precise beside Q that R + HQHᵀ and Q − KHQ would lose R. Any batch might hold
    /// such an observation, so batches suit only the diagonal form.
    /// </summary>
    public static bool Suits(StateSpace system)
    {
        if (system.IsDiagonal || system.Batches is not null)
            return system.IsDiagonal;
        var observed = new DenseModelErrorGain(new Workspace(), system).ObservedCovariance;
        var errors = system.ObservationError.Variances;
        return !Enumerable.Range(0, observed.Rows).Any(i => observed[i, i] > 1e6 * errors[i]);
    }

    /// <summary>Starts a cycle, in which this multiple of the system's Q applies.</summary>
    public abstract void SetScale(double scale);

    /// <summary>into = QHᵀλ.</summary>
    public abstract void ToState(Vector lambda, Vector into);

    /// <summary>λᵀHQHᵀλ, which is ‖v‖² for v = (HA^q)ᵀλ.</summary>
    public abstract double SquaredNorm(Vector lambda);

    /// <summary>Prepares K = QHᵀR_u⁻¹ and returns C = Q − KHQ; a vector if it is diagonal.</summary>
    public abstract Matrix ComputeGain(Precision precision);

    /// <summary>A ← (I − KH)A, given HA.</summary>
    public abstract void UpdateAnomalies(Matrix anomalies, Matrix observed);
}

/// <summary>The form for a diagonal Q and R and an H that selects variables, in which everything is O(n).</summary>
internal sealed class DiagonalModelErrorGain(Problem problem) : ModelErrorGain
{
    private readonly ObservingSystem _observing = problem.Observing;
    private readonly List<int> _sites = [];
    private readonly Vector _observed = problem.Workspace.Vector(problem.Observations);
    private readonly Vector _weighted = problem.Workspace.Vector(problem.Observations);
    private readonly Vector _modelError = problem.Workspace.Vector(problem.Variables);
    private readonly Vector _damping = problem.Workspace.Vector(problem.Variables);
    private readonly Vector _remaining = problem.Workspace.Vector(problem.Variables);
    private double _scale = double.NaN;
    private long _version = -1;

    public override Matrix ObservedCovariance => _observed;

    public override void SetScale(double scale)
    {
        if (scale == _scale && _version == _observing.Version)
            return;
        _version = _observing.Version;
        Elementwise.Scale(_scale = scale, problem.System.ModelError.Variances, _modelError);
        _sites.Clear();
        for (var i = 0; i < _observed.Length; i++)
        {
            _sites.Add(_observing.VariableOf(i));
            _observed[i] = _modelError[_sites[i]];
        }
    }

    public override void ToState(Vector lambda, Vector into)
    {
        Elementwise.ScaleRows(_observed, lambda, _weighted);
        into.Clear();
        Span<double> state = into.Values, weighted = _weighted.Values;
        for (var i = 0; i < _sites.Count; i++)
            state[_sites[i]] = weighted[i];
    }

    public override double SquaredNorm(Vector lambda)
    {
        Elementwise.ScaleRows(_observed, lambda, _weighted);
        return Dots.Inner(lambda, _weighted);
    }

    public override Matrix ComputeGain(Precision precision)
    {
        _damping.Values.Fill(1);
        for (var i = 0; i < _sites.Count; i++)
        {
            // 1 − q/(q + r) is exactly 1 for a missing observation. Where r is tiny it cancels, so r/(q + r) is used.
            var damping = 1 - _observed[i] * precision.Diagonal[i];
            _damping[_sites[i]] = damping > 1e-4 ? damping : _observing.Variances[i] * precision.Diagonal[i];
        }
        Elementwise.ScaleRows(_damping, _modelError, _remaining);
        return _remaining;
    }

    public override void UpdateAnomalies(Matrix anomalies, Matrix observed) =>
        Elementwise.ScaleRows(_damping, anomalies, anomalies);
}

/// <summary>The form for any Q, R and linear H that stay the same from cycle to cycle.</summary>
internal sealed class DenseModelErrorGain : ModelErrorGain
{
    private readonly Workspace _workspace;
    private readonly Covariance _modelError;
    private readonly Matrix _hq, _unscaledHq, _unscaledObserved, _transposedGain, _remaining;
    private readonly Vector _weighted;
    private Matrix? _correction;
    private double _scale = 1;

    public DenseModelErrorGain(Workspace workspace, StateSpace system)
    {
        int n = system.Model.Size, p = system.Observations.Size;
        _workspace = workspace;
        _modelError = system.ModelError;
        (_hq, _unscaledHq) = (workspace.Matrix(p, n), workspace.Matrix(p, n));
        (ObservedCovariance, _unscaledObserved) = (workspace.Square(p), workspace.Square(p));
        _transposedGain = workspace.Matrix(p, n);
        _remaining = workspace.Square(n);
        _weighted = workspace.Vector(p);

        // HQ is H applied to the columns of Q, and HQHᵀ is H applied to those of (HQ)ᵀ.
        var transposed = new Matrix(n, p);
        _modelError.CopyTo(_remaining);
        system.Observations.Observe(new Ensemble(_remaining), new Ensemble(_hq));
        _hq.TransposeTo(transposed);
        system.Observations.Observe(new Ensemble(transposed), new Ensemble(ObservedCovariance));
        _hq.CopyTo(_unscaledHq);
        ObservedCovariance.CopyTo(_unscaledObserved);
    }

    public override Matrix ObservedCovariance { get; }

    public override void SetScale(double scale)
    {
        if (scale == _scale)
            return;
        Elementwise.Scale(_scale = scale, _unscaledHq, _hq);
        Elementwise.Scale(scale, _unscaledObserved, ObservedCovariance);
    }

    public override void ToState(Vector lambda, Vector into) => Product.TransposeApply(_hq, lambda, into);

    public override double SquaredNorm(Vector lambda)
    {
        Product.TransposeApply(ObservedCovariance, lambda, _weighted);
        return Math.Max(0, Dots.Inner(lambda, _weighted));
    }

    public override Matrix ComputeGain(Precision precision)
    {
        precision.Multiply(_hq, _transposedGain);
        Product.TransposeMultiply(_transposedGain, _hq, _remaining);
        for (var i = 0; i < _remaining.Rows; i++)
        {
            for (var j = 0; j < _remaining.Rows; j++)
                _remaining[i, j] = _scale * _modelError[i, j] - _remaining[i, j];
        }
        return _remaining;
    }

    public override void UpdateAnomalies(Matrix anomalies, Matrix observed)
    {
        _correction ??= _workspace.Matrix(anomalies.Rows, anomalies.Columns);
        Product.TransposeMultiply(_transposedGain, observed, _correction);
        Elementwise.Subtract(anomalies, _correction, anomalies);
    }
}
