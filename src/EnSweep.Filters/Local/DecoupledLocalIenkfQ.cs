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
    private readonly Crew<(GroupStep Step, GroupEnsemble Rows)> _crew;
    private readonly Moments _propagated;
    private readonly IWindows _anomalyWindows, _vectorWindows;
    private readonly Vector _observed, _atSites, _modelError;
    private readonly NowhereIenkfQ? _nowhere;
    private long _pattern = -1;

    public DecoupledLocalIenkfQ(Problem problem, NowhereIenkfQ? nowhere = null) : base(problem, problem.Members)
    {
        var (workspace, system, n, size) = (problem.Workspace, problem.System, problem.Variables, problem.Size);
        var places = new Places(problem);
        _nowhere = nowhere;
        _domains = system.Geometry is null
            ? new Ring(n, problem.Options.Localization, problem.Options.LocalizationShift)
            : places.Near(places.Variables, places.Variables).WithOwnFirst();
        var window = _domains.Window;
        _taper = workspace.Batch(window);
        _groups =
            [.. Enumerable.Range(0, n).Chunk(Batch.Lanes).Select(sites => new SiteGroup(problem, sites[0], window))];
        _observations = (StridedObservations)system.Observations;
        _observer = new Observer(workspace, system, problem.Members);
        _crew = new(problem, _groups.Length, () => (new(workspace, window, size), new(problem, _domains)));
        _propagated = problem.NewMoments();
        (_anomalyWindows, _vectorWindows) = (_domains.Windows(workspace, size), _domains.Windows(workspace, 1));
        (_observed, _atSites, _modelError) =
            (workspace.Vector(problem.Observations), workspace.Vector(n), workspace.Vector(n));
    }

    public override void Smooth(Moments into)
    {
        SmoothMean(into.Mean);
        foreach (var group in _groups)
            _crew.First.Rows.Spread(group, bundle: null, group.Iterate.Root, into.Anomalies);
    }

    public override void SmoothMean(Vector into)
    {
        foreach (var group in _groups)
            _crew.First.Rows.Move(group, Prior.Mean, into);
    }

    protected override void Reset() =>
        _crew.Each(this, static (filter, _, i) => filter._groups[i].Start(filter.Prior.Anomalies));

    protected override void Start(Readings readings)
    {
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

    protected override void Spread(double? bundle, Moments into)
    {
        _crew.Each((_groups, bundle, Prior, into), static (all, tools, i) =>
        {
            var group = all._groups[i];
            tools.Rows.Move(group, all.Prior.Mean, all.into.Mean);
            tools.Rows.Spread(group, all.bundle, group.Iterate.Spread, all.into.Anomalies);
        });
        _nowhere?.HoldStart(into, isBundle: bundle is not null);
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
                Analysis.Mean[own] = _propagated.Mean[own] + group.ErrorAt(_domains.Centre, lane);
            }
        }
        _nowhere?.HoldEnd(Analysis.Mean);
    }

    /// <summary>The mean length of the sites' steps.</summary>
    protected override double Update(Readings readings)
    {
        _observer.Innovation(readings, Analysis.Mean, _observed);
        PlaceObserved();
        _crew.Each(this, static (filter, tools, i) =>
            tools.Step.Take(filter._groups[i], filter._anomalyWindows, innovation: filter._vectorWindows));
        var moved = 0.0;
        foreach (var group in _groups)
            moved += group.Moved;
        return moved / Problem.Variables;
    }

    protected override void ApplyOnlyStep()
    {
        foreach (var group in _groups)
            _crew.First.Rows.ApplyStep(group, _anomalyWindows, Analysis.Mean);
    }

    protected override void Finish(ref RandomStream random) => _crew.Each(this, static (filter, tools, i) =>
        tools.Rows.Reduce(filter._groups[i], filter._anomalyWindows, into: filter.Analysis.Anomalies));

    /// <summary>Puts a value for each observation at its site, and leaves zeros at the other sites.</summary>
    private void PlaceObserved()
    {
        for (var i = 0; i < _observed.Length; i++)
            _atSites[_observations.SiteOf(i)] = _observed[i];
        _vectorWindows.Set(_atSites);
    }
}
