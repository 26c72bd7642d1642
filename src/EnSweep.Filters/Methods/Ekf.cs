using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>The extended Kalman filter in square-root form, with tangents of M and H by finite differences.</summary>
internal sealed class Ekf : FullRankScheme
{
    private readonly Moments _members, _start;
    private readonly Tangent _model;
    private readonly TangentObserver _observer;
    private readonly LosslessSum _sum;
    private readonly Matrix _modelError;
    private readonly GaussNewton _gaussNewton;
    private readonly Iterate _iterate;
    private double _noiseScale = double.NaN;

    /// <summary>1 once the last analysis holds more than its members can, which happens only with m ≤ n.</summary>
    private int _keepsOwn;

    private Ekf(Problem problem) : base(problem)
    {
        var (workspace, n, columns) = (problem.Workspace, problem.Variables, ColumnsOf(problem));
        (_members, _start) = (problem.NewMoments(), new Moments(workspace, n, columns + 1));
        (_model, _observer, _sum) = (new(workspace, n, n), new(problem, columns), new(workspace, n, columns));
        _modelError = problem.System.ModelError.IsDiagonal ? workspace.Vector(n) : workspace.Square(n);
        (_gaussNewton, _iterate) = (new(workspace, problem.Observations, columns), new(workspace, columns));
    }

    public static MethodKind Kind { get; } = Declare(Method.Ekf, "ekf", "EKF", problem => new Ekf(problem)) with
    {
        Takes = Takes.Inflation,
        Cost = size => 2 * size.Forecast + 3 * size.Analysis(size.N),
    };

    public override void RunForecast(Ensemble ensemble)
    {
        if (_keepsOwn == 0)
        {
            _members.Read(ensemble);
            _members.CopyTo(_start);
        }
        var probes = _model.Probes(_start);
        Problem.Advance(probes);
        _model.Apply(probes, _start, into: Prior);
        KeepForecast(Problem.NoiseScale);
    }

    public override CycleOutcome RunAnalysis(Readings readings, ref RandomStream random)
    {
        ComputeInnovation(readings);
        if (!Problem.System.ModelError.IsZero)
            AddModelError();

        _iterate.W.Clear();
        _gaussNewton.Step(_iterate, _observer.Sensitivities(Prior), Precision, Innovation);
        Analysis.SetUpdated(Prior, _iterate.W, _iterate.Root);
        return new CycleOutcome(1, Diverged: false);
    }

    public override void Commit(Ensemble ensemble, double inflation, Matrix? rotation)
    {
        _keepsOwn = Problem.IsFullRank ? 0 : 1;
        Analysis.Mean.CopyTo(_start.Mean);
        Elementwise.Scale(inflation, Analysis.Anomalies, _start.Anomalies);
        base.Commit(ensemble, inflation, rotation);
    }

    public override void Carry(Archive archive)
    {
        if (Problem.IsFullRank)
            return;
        archive.Carry(ref _keepsOwn, most: 1);
        archive.Carry(_start);
    }

    private void AddModelError()
    {
        if (_noiseScale != Problem.NoiseScale)
        {
            if (_modelError is Vector)
                Problem.System.ModelError.Variances.CopyTo(_modelError);
            else
                Problem.System.ModelError.CopyTo(_modelError);
            Elementwise.Scale(_noiseScale = Problem.NoiseScale, _modelError, _modelError);
            _sum.Follow(_modelError);
        }
        _sum.Add(Prior.Anomalies, into: Prior.Anomalies);
    }
}
