namespace EnSweep.Filters;

/// <summary>
/// Algorithm 2 as the paper prints it, for any Q, R and located H. Each site has its own w and D, and takes from them
/// its own row of the ensemble; the model runs once an iteration, on all the rows together.
/// </summary>
internal sealed class GeneralLocalIenkfQ : IterativeScheme
{
    /// <summary>Of all the sites' D together: 4 GB.</summary>
    private const double MostNumbers = 1 << 28;

    private readonly Site[] _sites;
    private readonly Crew<SiteAnalyst> _crew;
    private readonly LocalVariables _variables;
    private readonly Precision _precision;
    private readonly Observer _observer;
    private readonly Moments _propagated;
    private readonly Vector _innovation;
    private readonly NowhereIenkfQ? _nowhere;

    public GeneralLocalIenkfQ(Problem problem, NowhereIenkfQ? nowhere = null) : base(problem, problem.Members)
    {
        var (workspace, n, places) = (problem.Workspace, problem.Variables, new Places(problem));
        _nowhere = nowhere;
        _precision = new Precision(workspace, problem.System.ObservationError);
        _variables = new LocalVariables(problem, places);
        var (near, joint) = (places.Near(_variables.Centres, places.Observations), problem.Size + _variables.NoiseSize);
        Require.That((double)n * joint * joint <= MostNumbers,
            $"With these observations or errors, each of the {n:N0} local analyses has {joint:N0} " +
            "unknowns, past the limit of 4 GB. Give the model coordinates, lower the localization, or use letkf.");

        _sites = [.. Enumerable.Range(0, n).Select(i => new Site(workspace, i, problem.Size, joint))];
        _crew = new(problem, n, () => new SiteAnalyst(problem, _variables, new(problem, near, _precision)));
        _observer = new Observer(workspace, problem.System, problem.Members);
        (_propagated, _innovation) = (problem.NewMoments(), workspace.Vector(problem.Observations));
    }

    public override void Smooth(Moments into)
    {
        SmoothMean(into.Mean);
        foreach (var site in _sites)
            _crew.First.Smooth(site, Prior.Anomalies, into.Anomalies);
    }

    public override void SmoothMean(Vector into)
    {
        for (var i = 0; i < _sites.Length; i++)
            into[i] = Prior.Mean[i] + _crew.First.TimesU(_sites[i], Prior.Anomalies, row: i);
    }

    protected override void Reset()
    {
        foreach (var site in _sites)
            site.Iterate.Reset();
    }

    protected override void Start(Readings readings) => _precision.Follow(readings);

    protected override void Spread(double? bundle, Moments into)
    {
        SmoothMean(into.Mean);
        _crew.Each((_sites, bundle, Prior, into), static (all, analyst, i) =>
            analyst.Spread(all._sites[i], all.bundle, all.Prior.Anomalies, all.into.Anomalies));
        _nowhere?.HoldStart(into, isBundle: bundle is not null);
    }

    protected override void Linearise(Ensemble propagated)
    {
        _propagated.Read(propagated);
        _observer.Observe(propagated);
        _variables.Noise.Follow(_propagated.Anomalies, Problem.NoiseScale);
        foreach (var site in _sites)
        {
            var own = _variables.Target(site.Index);
            Analysis.Mean[own] = _propagated.Mean[own] + _crew.First.OwnModelError(site);
        }
        _nowhere?.HoldEnd(Analysis.Mean);
    }

    /// <summary>The mean length of the sites' steps.</summary>
    protected override double Update(Readings readings)
    {
        _observer.Innovation(readings, Analysis.Mean, _innovation);
        var haq = _variables.Noise.Observe(around: _propagated.Mean);
        _crew.Each((_sites, _innovation, _observer.Observed, haq), static (all, analyst, i) =>
            analyst.Step(all._sites[i], all._innovation, all.Observed.Anomalies, all.haq));
        var moved = 0.0;
        foreach (var site in _sites)
            moved += site.Moved;
        return moved / _sites.Length;
    }

    protected override void ApplyOnlyStep()
    {
        foreach (var site in _sites)
        {
            var (own, analyst) = (_variables.Target(site.Index), _crew.First);
            Analysis.Mean[own] += analyst.TimesU(site, _propagated.Anomalies, own) + analyst.OwnModelError(site);
        }
    }

    protected override void Finish(ref RandomStream random) => _crew.Each(this, static (filter, analyst, i) =>
        analyst.Reduce(filter._sites[i], filter._propagated.Anomalies, into: filter.Analysis.Anomalies));
}
