using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The iterative smoother for a perfect model, of Bocquet and Sakov (2014), with each observation used once. It
/// minimises over the state at the window's start, then moves that ensemble on by one cycle and adds the model error.
/// </summary>
internal sealed class Ienks : EnsembleSpaceScheme
{
    /// <summary>The cycles of the window, the oldest first.</summary>
    private readonly Pace[] _window;

    private readonly Pace _leaving = new();
    private readonly IAdditiveNoise? _noise;
    private readonly Precision _precision;
    private readonly Finish _finish;
    private readonly Moments _start, _nextStart;
    private readonly Matrix _a2;
    private double _inflation;
    private int _lag;

    /// <summary>The cycles from the window's start to the last analysis. With none, it is the ensemble.</summary>
    private int _behind;

    private Ienks(Problem problem) : base(problem, FiniteSizeStep.IfAsked(problem, problem.Observations, false))
    {
        _window = [.. Enumerable.Range(0, problem.Options.Lag).Select(_ => new Pace())];
        _noise = IAdditiveNoise.For(problem with { Pace = _leaving }, problem.Options.AddNoise);
        _precision = new Precision(problem.Workspace, problem.System.ObservationError);
        (_finish, _start, _nextStart) = (new Finish(problem), problem.NewMoments(), problem.NewMoments());
        _a2 = problem.Workspace.Matrix(problem.Variables, problem.Size);
    }

    public static MethodKind Kind { get; } = new(Method.Ienks, "ienks", "IEnKS", Family.Iterative)
    {
        Takes = Takes.Ensemble | Takes.Iterations | Takes.AddNoise | Takes.FiniteSize | Takes.Lag,
        Build = problem => new Ienks(problem),
        Cost = size => size.Forecast + size.Iterations * (size.Options.Lag * size.Forecast + size.Analysis(size.N)),
        Memory = size => 1.5 * size.EnsembleMemory + 8 * size.Options.Lag,
    };

    public override int LongestLag => _window.Length;

    public override int Lag => _lag;

    public override bool NeedsFinish => false;

    private bool IsFull => _behind + 1 == _window.Length;

    public override void Commit(Ensemble ensemble, double inflation, Matrix? rotation)
    {
        _lag = _behind + 1;
        _nextStart.CopyTo(_start);
        if (IsFull)
        {
            for (var i = 0; i < _behind; i++)
                _window[i + 1].CopyTo(_window[i]);
        }
        else
        {
            _behind++;
        }
        base.Commit(ensemble, inflation, rotation);
    }

    public override void Carry(Archive archive)
    {
        if (_window.Length == 1)
            return;
        archive.Carry(ref _behind, most: _window.Length - 1);
        archive.Carry(_start);
        foreach (var pace in _window.AsSpan(0, _behind))
            pace.Carry(archive);
    }

    protected override void ReadPrior(Ensemble ensemble)
    {
        if (_behind == 0)
            Prior.Read(ensemble);
        else
            _start.CopyTo(Prior);
        Problem.Pace.CopyTo(_window[_behind]);
    }

    protected override void Start(Readings readings)
    {
        _precision.Follow(readings);
        _inflation = _finish.InflationAfter(hasObservations: !readings.IsEmpty);
    }

    protected override void Advance(Ensemble members)
    {
        var steps = 0;
        foreach (var pace in _window.AsSpan(0, _behind + 1))
            steps += pace.Steps;
        Problem.System.Model.Advance(members, steps);
    }

    protected override double Update(Readings readings)
    {
        readings.Innovation(Observer.Observed.Mean, Innovation);
        return Math.Sqrt(GaussNewton.Step(Iterate, Sensitivities, _precision, Innovation));
    }

    /// <summary><see cref="Finish"/> applies every cycle's last step.</summary>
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
        _finish.Rotate(_nextStart.Anomalies, ref random);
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

    /// <summary>Carries the last step to the window's end linearly, which saves a propagation.</summary>
    private void EstimateEnd(ref RandomStream random)
    {
        Moved.Read(Propagated);
        Transform.Restore(Moved.Anomalies, _a2);
        _a2.CopyTo(Moved.Anomalies);
        Analysis.SetUpdated(Moved, GaussNewton.Increment, Iterate.Root);
        Elementwise.Scale(_inflation, Analysis.Anomalies, Analysis.Anomalies);
        _noise?.Add(Analysis.Anomalies, ref random);
    }
}
