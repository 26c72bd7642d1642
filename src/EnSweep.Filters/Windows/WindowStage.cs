namespace EnSweep.Filters;

/// <summary>
/// One cycle of a <see cref="SequentialWindow"/>: an iteration of <see cref="DecoupledIenkfQ"/> from the analysis
/// before it, x + Aw with w ~ N(0, I). The model is linearised around the state that the last step smoothed, and the
/// analysis keeps its whole covariance.
/// </summary>
internal sealed class WindowStage
{
    private readonly Problem _problem;
    private readonly WindowCycle _cycle;
    private readonly Precision _modelErrorPrecision, _precision;
    private readonly Coupling _coupling;
    private readonly Observer _observer;
    private readonly CholeskyStep _step;
    private readonly MixedFactor _factor;
    private readonly Moments _cloud;
    private readonly Ensemble _members, _anomalies, _sensitivities;
    private readonly Matrix _z, _transposedZ, _covariance;
    private readonly Vector _before, _scratch, _innovation, _weights, _pull, _smoothed, _modelError, _lastModelError;
    private Matrix _remaining = null!;
    private SmoothedCovariance? _smoothing;
    private bool _isFirst;

    /// <param name="problem">The system.</param>
    /// <param name="cycle">The observations and the pace.</param>
    /// <param name="modelErrorPrecision">Q⁻¹.</param>
    /// <param name="size">The columns of the anomalies that it starts from.</param>
    /// <param name="nextSize">Those of its analysis, n at least.</param>
    public WindowStage(Problem problem, WindowCycle cycle, Precision modelErrorPrecision, int size, int nextSize)
    {
        var (workspace, n, p) = (problem.Workspace, problem.Variables, problem.Observations);
        (_problem, _cycle, _modelErrorPrecision) = (problem, cycle, modelErrorPrecision);
        _precision = new Precision(workspace, problem.System.ObservationError, addsMatrix: !problem.System.IsDiagonal);
        (_coupling, _observer) = (Coupling.For(workspace, problem.System), new(workspace, problem.System, members: 2));
        (_step, _factor) = (new CholeskyStep(workspace, p, size), new MixedFactor(workspace, n, nextSize));
        (_cloud, Analysis) = (new Moments(workspace, n, size + 1), new Moments(workspace, n, nextSize + 1));
        (_members, _anomalies) = (new(workspace.Matrix(n, size + 1)), new(workspace.Matrix(n, size)));
        _sensitivities = new Ensemble(workspace.Matrix(p, size));
        (_z, _transposedZ, _covariance) = (workspace.Matrix(n, size), workspace.Matrix(size, n), workspace.Square(n));
        (W, _before, _scratch) = (workspace.Vector(size), workspace.Vector(size), workspace.Vector(size));
        (_innovation, _weights, _pull) = (workspace.Vector(p), workspace.Vector(p), workspace.Vector(n));
        (_smoothed, _modelError, _lastModelError) = (workspace.Vector(n), workspace.Vector(n), workspace.Vector(n));
    }

    /// <summary>The state before the cycle: filtered on the way forward, and smoothed on the way back.</summary>
    public Vector W { get; }

    public Moments Analysis { get; }

    /// <summary>The squared change in <see cref="W"/> over the last step.</summary>
    public double SquaredStep => Dots.SquaredDistance(W, _before, _scratch);

    public void Start()
    {
        _isFirst = true;
        W.Clear();
        _lastModelError.Clear();
        _coupling.Follow(_cycle.Pace.NoiseScale);
        _precision.Follow(_cycle.Readings, _coupling.Observed);                     // eq. (Ru)
        _remaining = _coupling.Condition(_precision);
    }

    /// <summary>Finds the analysis mean. False if the step would lose digits.</summary>
    public bool TryFilter(Moments prior)
    {
        Linearise(prior);
        W.CopyTo(_before);
        _observer.Innovation(_cycle.Readings, _cloud.Mean, _innovation);
        if (!_step.TryTake(W, _sensitivities.Values, _precision, _innovation))      // eq. (u-lin)
            return false;

        // λ = R_u⁻¹(y − Hx̄₂ − HA₂Δu), and the model error is QHᵀλ.
        Dots.Apply(_sensitivities.Values, _step.Increment, _weights);
        Elementwise.Subtract(_innovation, _weights, _innovation);
        _precision.Weigh(_innovation, _weights);
        _coupling.ToState(_weights, _modelError);
        Dots.Apply(_anomalies.Values, _step.Increment, Analysis.Mean);
        Elementwise.Add(Analysis.Mean, _modelError, Analysis.Mean);
        Elementwise.Add(Analysis.Mean, _cloud.Mean, Analysis.Mean);
        _coupling.Damp(_anomalies.Values, _sensitivities.Values);
        return true;
    }

    /// <summary>P₂ = ZZᵀ + C, with Z = (I − KH)A₂T.</summary>
    public Matrix FindCovariance()
    {
        Product.MultiplyByUpper(_anomalies.Values, _step.Root, _z);
        _z.TransposeTo(_transposedZ);
        Product.Symmetric(_transposedZ, _transposedZ, _covariance);
        Elementwise.AddCovariance(_remaining, _covariance);
        return _covariance;
    }

    public bool TryFindAnomalies() => _factor.TryFind(FindCovariance(), into: Analysis.Anomalies);

    /// <summary>Gives the next stage its prior, and in that prior's terms the state to linearise around.</summary>
    public bool TryHandOn(WindowStage next)
    {
        if (!TryFindAnomalies())
            return false;
        if (next._isFirst)
            return true;
        Elementwise.Subtract(_smoothed, Analysis.Mean, _pull);
        _factor.Solve(_pull, into: next.W);
        return true;
    }

    /// <summary>With g = P₂⁻¹(smoothed − analysed state), w gains TZᵀg and the model error Cg.</summary>
    /// <param name="later">The next stage's smoothed <see cref="W"/>; null at the window's end.</param>
    /// <returns>‖Δv‖².</returns>
    public double Smooth(Vector? later)
    {
        if (later is not null)
        {
            Analysis.Move(later, _smoothed);
            _factor.SolveTransposed(later, into: _pull);
            Product.TransposeApply(_z, _pull, _scratch);
            Dots.Apply(_step.Root, _scratch, _step.Increment);
            Elementwise.Add(W, _step.Increment, W);
            Product.ApplyCovariance(_remaining, _pull, _cloud.Mean);
            Elementwise.Add(_modelError, _cloud.Mean, _modelError);
        }
        Elementwise.Subtract(_modelError, _lastModelError, _pull);
        _modelErrorPrecision.Weigh(_pull, _lastModelError);
        var moved = Dots.Inner(_pull, _lastModelError) / _cycle.Pace.NoiseScale;
        _modelError.CopyTo(_lastModelError);
        return moved;
    }

    /// <summary>The smoothed covariance of w, given that of the next stage's.</summary>
    public Matrix SmoothCovariance(Matrix? later) =>
        (_smoothing ??= new(_problem.Workspace, W.Length, _problem.Variables)).Find(_step.Root, _z, _factor, later);

    public Matrix RootOf(Matrix covariance) => _smoothing!.RootOf(covariance);

    /// <summary>Lines 6–10, which leave x̄₂, A₂ and HA₂. T is the last iteration's, or I.</summary>
    private void Linearise(Moments prior)
    {
        prior.Move(W, _cloud.Mean);
        if (_isFirst)
            prior.Anomalies.CopyTo(_cloud.Anomalies);
        else
            Product.MultiplyByUpper(prior.Anomalies, _step.Root, _cloud.Anomalies);
        _cloud.Write(_members);
        _problem.System.Model.Advance(_members, _cycle.Pace.Steps);
        _cloud.Read(_members);
        if (_isFirst)
            _cloud.Anomalies.CopyTo(_anomalies.Values);
        else
            Product.MultiplyByUpper(_cloud.Anomalies, _step.InverseRoot, _anomalies.Values);
        _problem.System.Observations.Observe(_anomalies, _sensitivities);
        _isFirst = false;
    }
}
