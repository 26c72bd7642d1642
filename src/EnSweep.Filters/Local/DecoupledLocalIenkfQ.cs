using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// Algorithm 2 where H picks variables and Q and R are diagonal. Each site minimises over u alone, as in the paper's
/// §3, and sees only its window, so the cost is linear in n. Sites go in groups of eight, one in each vector lane.
/// </summary>
internal sealed class DecoupledLocalIenkfQ : IterativeScheme
{
    private readonly IDomains _domains;
    private readonly Batch _taper;
    private readonly SiteGroup[] _groups;
    private readonly StridedObservations _observations;
    private readonly Observer _observer;
    private readonly GroupStep _step;
    private readonly BatchReduction _reduction;
    private readonly Moments _propagated;
    private readonly IWindows _anomalyWindows, _vectorWindows;
    private readonly Vector _observed, _atSites, _modelError;
    private readonly Batch _window, _z, _retransform, _row, _scalar;
    private long _pattern = -1;

    public DecoupledLocalIenkfQ(Problem problem) : base(problem, problem.Members)
    {
        var (workspace, system, n, size) = (problem.Workspace, problem.System, problem.Variables, problem.Size);
        var places = new Places(problem);
        _domains = system.Geometry is null
            ? new Ring(n, problem.Options.Localization, problem.Options.LocalizationShift)
            : places.Near(places.Variables, places.Variables).WithOwnFirst();
        var window = _domains.Window;
        _taper = workspace.Batch(window);
        _groups =
            [.. Enumerable.Range(0, n).Chunk(Batch.Lanes).Select(sites => new SiteGroup(problem, sites[0], window))];
        _observations = (StridedObservations)system.Observations;
        _observer = new Observer(workspace, system, problem.Members);
        (_step, _reduction) = (new GroupStep(workspace, window, size), new BatchReduction(workspace, window, size));
        _propagated = problem.NewMoments();
        (_anomalyWindows, _vectorWindows) = (_domains.Windows(workspace, size), _domains.Windows(workspace, 1));
        (_observed, _atSites, _modelError) =
            (workspace.Vector(problem.Observations), workspace.Vector(n), workspace.Vector(n));
        (_window, _z) = (workspace.Batch(window, size), workspace.Batch(window, size));
        (_retransform, _row, _scalar) = (workspace.Batch(size, size), workspace.Batch(size), workspace.Batch(1));
    }

    public override void Smooth(Moments into) => Spread(null, isSmoothing: true, into);

    public override void SmoothMean(Vector into)
    {
        foreach (var group in _groups)
        {
            Batched.Inner(group.Prior, group.Iterate.W, _scalar);
            for (var lane = 0; lane < group.Count; lane++)
                into[group.First + lane] = Prior.Mean[group.First + lane] + _scalar[0, lane];
        }
    }

    protected override void Start(Readings readings)
    {
        foreach (var group in _groups)
            group.Start(Prior.Anomalies);
        if (_pattern == readings.Pattern)
            return;
        _pattern = readings.Pattern;
        Elementwise.Scale(Problem.NoiseScale, Problem.System.ModelError.Variances, _modelError);
        _vectorWindows.Set(_modelError);
        foreach (var group in _groups)
            _vectorWindows.Gather(group.First, group.ModelError);
        for (var i = 0; i < _observed.Length; i++)
            _observed[i] = readings.Present[i] / Problem.System.ObservationError.Variances[i];
        PlaceObserved();
        foreach (var group in _groups)
        {
            _domains.GetTapers(group.First, _taper);
            group.Condition(_vectorWindows, _taper);
        }
    }

    protected override void Spread(double? bundle, Moments into) => Spread(bundle, isSmoothing: false, into);

    private void Spread(double? bundle, bool isSmoothing, Moments into)
    {
        SmoothMean(into.Mean);
        foreach (var group in _groups)
        {
            group.IsTransformed = bundle is not null || !group.Iterate.IsAtStart;
            if (bundle is { } epsilon)
            {
                Elementwise.Scale(epsilon, group.Prior, _row);
                group.InverseTransform.SetIdentity(1 / epsilon);
            }
            else
            {
                Batched.TransposeMultiply(isSmoothing ? group.Iterate.Root : group.Iterate.Spread, group.Prior, _row);
                group.Iterate.InverseRoot.CopyTo(group.InverseTransform);
            }
            for (var lane = 0; lane < group.Count; lane++)
                _row.CopyLaneTo(lane, into.Anomalies.Row(group.First + lane));
        }
    }

    protected override void Linearise(Ensemble propagated)
    {
        _propagated.Read(propagated);
        _anomalyWindows.Set(_propagated.Anomalies);
        foreach (var group in _groups)
        {
            for (var lane = 0; lane < group.Count; lane++)
            {
                var own = _domains.Target(group.First + lane);
                Analysis.Mean[own] = _propagated.Mean[own] + OwnModelError(group, lane);
            }
        }
    }

    /// <summary>The mean length of the sites' steps.</summary>
    protected override double Update(Readings readings)
    {
        _observer.Innovation(readings, Analysis.Mean, _observed);
        PlaceObserved();
        var moved = 0.0;
        foreach (var group in _groups)
            moved += _step.Take(group, _anomalyWindows, innovation: _vectorWindows);
        return moved / Problem.Variables;
    }

    protected override void ApplyOnlyStep()
    {
        foreach (var group in _groups)
        {
            _anomalyWindows.Gather(group.First, _window);
            _window.CopyRowTo(_domains.Centre, _row);
            Batched.Inner(_row, group.Iterate.W, _scalar);
            for (var lane = 0; lane < group.Count; lane++)
            {
                Analysis.Mean[_domains.Target(group.First + lane)] += _scalar[0, lane] + OwnModelError(group, lane);
            }
        }
    }

    /// <summary>Each site reduces ρ^½(ZZᵀ + C)ρ^½, with Z = (I − KH)A₂D_u^½, and keeps its own row.</summary>
    protected override void Finish(ref RandomStream random)
    {
        foreach (var group in _groups)
        {
            _anomalyWindows.Gather(group.First, _window);
            Batched.ScaleRows(group.Damping, _window, _window);
            Batched.Multiply(group.InverseTransform, group.Iterate.Root, _retransform);
            Batched.Multiply(_window, _retransform, _z);
            if (Problem.System.ModelError.IsZero)
                _z.CopyRowTo(_domains.Centre, _row);
            else
                _reduction.Reduce(_z, group.Remaining, _domains.Centre, into: _row);
            for (var lane = 0; lane < group.Count; lane++)
                _row.CopyLaneTo(lane, Analysis.Anomalies.Row(_domains.Target(group.First + lane)));
        }
    }

    private double OwnModelError(SiteGroup group, int lane) =>
        group.ModelError[_domains.Centre, lane] * group.Weights[_domains.Centre, lane];

    /// <summary>Puts a value for each observation at its site, and leaves zeros at the other sites.</summary>
    private void PlaceObserved()
    {
        for (var i = 0; i < _observed.Length; i++)
            _atSites[_observations.SiteOf(i)] = _observed[i];
        _vectorWindows.Set(_atSites);
    }
}
