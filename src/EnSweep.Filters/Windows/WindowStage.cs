namespace EnSweep.Filters;

/// <summary>
/// One cycle of a <see cref="SequentialWindow"/>: an iteration of <see cref="DecoupledIenkfQ"/> from the analysis
/// before it, x + Aw with w ~ N(0, I). The model is linearised around the state that the last step smoothed, and the
/// analysis keeps its whole covariance.
/// </summary>
/// <param name="problem">The system, in this cycle of the window.</param>
/// <param name="y">The cycle's observations.</param>
/// <param name="modelErrorPrecision">Q⁻¹.</param>
/// <param name="size">The columns of the anomalies that it starts from.</param>
/// <param name="nextSize">The columns of its analysis anomalies, at least n.</param>
internal sealed class WindowStage(
    Problem problem, ObservationVector y, Precision modelErrorPrecision, int size, int nextSize)
{
    private readonly Precision _precision = new(problem, addsMatrix: !problem.System.IsDiagonal);

    private readonly ModelErrorGain _gain = ModelErrorGain.For(problem);
    private readonly Observer _observer = new(problem, members: 2);
    private readonly CholeskyStep _step = new(problem.Workspace, problem.Observations, size);
    private readonly MixedFactor _factor = new(problem.Workspace, problem.Variables, nextSize);
    private readonly Moments _linearised = problem.NewMoments(size + 1);
    private readonly Ensemble _members = problem.NewEnsemble(size + 1);
    private readonly Ensemble _anomalies = problem.NewEnsemble(size);
    private readonly Ensemble _sensitivities = new(problem.Workspace.Matrix(problem.Observations, size));
    private readonly Matrix _z = problem.Workspace.Matrix(problem.Variables, size);
    private readonly Matrix _transposedZ = problem.Workspace.Matrix(size, problem.Variables);
    private readonly Matrix _covariance = problem.Workspace.Square(problem.Variables);
    private readonly Vector _previousW = problem.Workspace.Vector(size);
    private readonly Vector _scratch = problem.Workspace.Vector(size);
    private readonly Vector _innovation = problem.Workspace.Vector(problem.Observations);
    private readonly Vector _weights = problem.Workspace.Vector(problem.Observations);
    private readonly Vector _stateScratch = problem.Workspace.Vector(problem.Variables);
    private readonly Vector _smoothed = problem.Workspace.Vector(problem.Variables);
    private readonly Vector _modelError = problem.Workspace.Vector(problem.Variables);
    private readonly Vector _lastModelError = problem.Workspace.Vector(problem.Variables);
    private Matrix _remaining = null!;
    private SmoothedCovariance? _smoothing;
    private bool _isFirst;

    /// <summary>The state before the cycle: filtered on the way forward, and smoothed on the way back.</summary>
    public Vector W { get; } = problem.Workspace.Vector(size);

    public Moments Analysis { get; } = problem.NewMoments(nextSize + 1);

    /// <summary>The squared change in <see cref="W"/> over the last step.</summary>
    public double SquaredStep => Dots.SquaredDistance(W, _previousW, _scratch);

    public void Reset()
    {
        _isFirst = true;
        W.Clear();
        _lastModelError.Clear();
        _gain.SetScale(problem.NoiseScale);
        _precision.Prepare(y, _gain.ObservedCovariance); // R_u = R + HQHᵀ
        _remaining = _gain.ComputeGain(_precision);
    }

    /// <summary>Finds the analysis mean. Returns false if the step would lose digits.</summary>
    public bool TryFilter(Moments prior)
    {
        Linearise(prior);
        W.CopyTo(_previousW);
        _observer.Innovation(y, _linearised.Mean, _innovation);

        // Δw = D[(HA₂)ᵀR_u⁻¹(y − Hx̄₂) − w], as in the paper's §3.
        if (!_step.TryTake(W, _sensitivities.Values, _precision, _innovation))
            return false;

        // λ = R_u⁻¹(y − Hx̄₂ − HA₂Δu), and the model error is QHᵀλ.
        Dots.Apply(_sensitivities.Values, _step.Increment, _weights);
        Elementwise.Subtract(_innovation, _weights, _innovation);
        _precision.Multiply(_innovation, _weights);
        _gain.ToState(_weights, _modelError);
        Dots.Apply(_anomalies.Values, _step.Increment, Analysis.Mean);
        Elementwise.Add(Analysis.Mean, _modelError, Analysis.Mean);
        Elementwise.Add(Analysis.Mean, _linearised.Mean, Analysis.Mean);
        _gain.UpdateAnomalies(_anomalies.Values, _sensitivities.Values);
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

    /// <summary>
    /// Gives the next stage its prior, and the w at which that prior reaches the last smoothed state.
    /// </summary>
    public bool TryPrepare(WindowStage next)
    {
        if (!TryFindAnomalies())
            return false;
        if (next._isFirst)
            return true;
        Elementwise.Subtract(_smoothed, Analysis.Mean, _stateScratch);
        _factor.Solve(_stateScratch, into: next.W);
        return true;
    }

    /// <summary>With g = P₂⁻¹(smoothed − analysed state), w gains TZᵀg and the model error Cg.</summary>
    /// <param name="later">The next stage's smoothed <see cref="W"/>; null at the window's end.</param>
    /// <returns>‖Δv‖².</returns>
    public double Smooth(Vector? later)
    {
        if (later is not null)
        {
            Analysis.StateAt(later, _smoothed);
            _factor.SolveTransposed(later, into: _stateScratch);
            Product.TransposeApply(_z, _stateScratch, _scratch);
            Dots.Apply(_step.Root, _scratch, _step.Increment);
            Elementwise.Add(W, _step.Increment, W);
            Product.ApplyCovariance(_remaining, _stateScratch, _linearised.Mean);
            Elementwise.Add(_modelError, _linearised.Mean, _modelError);
        }
        Elementwise.Subtract(_modelError, _lastModelError, _stateScratch);
        modelErrorPrecision.Multiply(_stateScratch, _lastModelError);
        var squaredStep = Dots.Inner(_stateScratch, _lastModelError) / problem.NoiseScale;
        _modelError.CopyTo(_lastModelError);
        return squaredStep;
    }

    /// <summary>The smoothed covariance of w, given that of the next stage's w.</summary>
    public Matrix SmoothCovariance(Matrix? later) =>
        (_smoothing ??= new(problem.Workspace, W.Length, problem.Variables)).Find(_step.Root, _z, _factor, later);

    public Matrix RootOf(Matrix covariance) => _smoothing!.RootOf(covariance);

    /// <summary>Finds x̄₂, A₂ and HA₂ (Algorithm 1, lines 6–10). T is the last iteration's, or I.</summary>
    private void Linearise(Moments prior)
    {
        prior.StateAt(W, _linearised.Mean);
        if (_isFirst)
            prior.Anomalies.CopyTo(_linearised.Anomalies);
        else
            Product.MultiplyByUpper(prior.Anomalies, _step.Root, _linearised.Anomalies);
        _linearised.Write(_members);
        problem.Advance(_members);
        _linearised.Read(_members);
        if (_isFirst)
            _linearised.Anomalies.CopyTo(_anomalies.Values);
        else
            Product.MultiplyByUpper(_linearised.Anomalies, _step.InverseRoot, _anomalies.Values);
        problem.Observe(_anomalies, _sensitivities);
        _isFirst = false;
    }
}
