namespace EnSweep.Filters;

/// <summary>
/// The iterative ensemble Kalman smoother (Bocquet and Sakov 2014) for a perfect model, with each observation used
/// once. It minimises over the state x₀ + A₀w at the start of a window of L cycles:
///   J(w) = ½‖w‖² + ½dᵀR⁻¹d,   d = y − H(Mᴸ(x₀ + A₀w))
/// The smoothed ensemble then advances by one cycle, gets model error, and starts the next window.
/// </summary>
internal sealed class Ienks(Problem problem, Pace leaving)
    : EnsembleSpaceScheme(problem, FiniteSizeStep.IfAsked(problem, problem.Observations, isOnlyStep: false))
{
    /// <summary>The cycles of the window, the oldest first.</summary>
    private readonly Pace[] _window = [.. Enumerable.Range(0, problem.Options.Lag).Select(_ => new Pace())];

    /// <summary>The cycle that leaves the window, whose model error the new start gets.</summary>
    private readonly Pace _leaving = leaving;

    private readonly IAdditiveNoise? _noise =
        IAdditiveNoise.For(problem with { Pace = leaving }, problem.Options.AddNoise);
    private readonly Precision _precision = new(problem.Workspace, problem.System.ObservationError);
    private readonly InflateAndRotate _inflateAndRotate = new(problem);
    private readonly Moments _start = problem.NewMoments(), _nextStart = problem.NewMoments();
    private readonly Matrix _a2 = problem.Workspace.Matrix(problem.Variables, problem.Size);
    private double _inflation;
    private int _lag;

    /// <summary>The cycles from the window's start to the last analysis. At 0, the start is the ensemble.</summary>
    private int _cyclesInWindow;

    public static MethodKind Kind { get; } = new(Method.Ienks, "ienks", "IEnKS", Family.Iterative)
    {
        Takes = Takes.Ensemble | Takes.Iterations | Takes.AddNoise
            | Takes.FiniteSize | Takes.Lag,
        Build = problem => new Ienks(problem, leaving: new Pace()),
        Cost = size => size.Forecast
            + size.Iterations * (size.Options.Lag * size.Forecast + size.Analysis(size.N)),
        Memory = size => 1.5 * size.EnsembleMemory + 8 * size.Options.Lag,
    };

    public override int LongestLag => _window.Length;

    public override int Lag => _lag;

    public override bool NeedsFinish => false;

    private bool IsFull => _cyclesInWindow + 1 == _window.Length;

    public override void Commit(Ensemble ensemble, double inflation, Matrix? rotation)
    {
        _lag = _cyclesInWindow + 1;
        _nextStart.CopyTo(_start);
        if (IsFull)
        {
            for (var i = 0; i < _cyclesInWindow; i++)
                _window[i + 1].CopyTo(_window[i]);
        }
        else
        {
            _cyclesInWindow++;
        }
        base.Commit(ensemble, inflation, rotation);
    }

    public override void Carry(Archive archive)
    {
        if (_window.Length == 1)
            return;
        archive.Carry(ref _cyclesInWindow, most: _window.Length - 1);
        archive.Carry(_start);
        foreach (var interval in _window.AsSpan(0, _cyclesInWindow))
            interval.Carry(archive);
    }

    protected override void ReadPrior(Ensemble ensemble)
    {
        if (_cyclesInWindow == 0)
            Prior.Read(ensemble);
        else
            _start.CopyTo(Prior);
        Problem.Pace.CopyTo(_window[_cyclesInWindow]);
    }

    protected override void Start(Readings y)
    {
        _precision.Follow(y);
        _inflation = _inflateAndRotate.InflationAfter(hasObservations: !y.IsEmpty);
    }

    protected override void Advance(Ensemble members)
    {
        var steps = 0;
        foreach (var interval in _window.AsSpan(0, _cyclesInWindow + 1))
            steps += interval.Steps;
        Problem.System.Model.Advance(members, steps);
    }

    protected override double Update(Readings y)
    {
        y.Innovation(Observer.Observed.Mean, Innovation);
        return Math.Sqrt(GaussNewton.Step(Iterate, Sensitivities, _precision, Innovation));
    }

    /// <summary>Nothing is needed here, since the last step is applied in every cycle.</summary>
    protected override void ApplyOnlyStep()
    {
    }

    protected override void Finish(ref RandomStream random)
    {
        _window[0].CopyTo(_leaving);
        if (_window.Length > 1)
            EstimateEnd(ref random);

        Smooth(_nextStart);
        Elementwise.Scale(_inflation, _nextStart.Anomalies, _nextStart.Anomalies);
        _inflateAndRotate.Rotate(_nextStart.Anomalies, ref random);
        if (IsFull)
        {
            _nextStart.Write(Propagated);
            Problem.System.Model.Advance(Propagated, _leaving.Steps);
            _nextStart.Read(Propagated);
            _noise?.Add(_nextStart.Anomalies, ref random);
        }
        if (_window.Length == 1)
            _nextStart.CopyTo(Analysis);
    }

    /// <summary>Estimates the window's end as x₂ + A₂Δw with the anomalies A₂D^½, to save a model run.</summary>
    private void EstimateEnd(ref RandomStream random)
    {
        Scratch.Read(Propagated);
        Transform.ApplyInverse(Scratch.Anomalies, _a2);
        _a2.CopyTo(Scratch.Anomalies);
        Analysis.SetUpdated(Scratch, GaussNewton.Increment, Iterate.Root);
        Elementwise.Scale(_inflation, Analysis.Anomalies, Analysis.Anomalies);
        _noise?.Add(Analysis.Anomalies, ref random);
    }
}
