using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// Algorithm 2 as the paper prints it, for any Q, R and located H. Each site has its own w and D, and takes from them
/// its own row of the ensemble; the model runs once an iteration, on all the rows together.
/// </summary>
internal sealed class GeneralLocalIenkfQ : IterativeScheme
{
    /// <summary>Of all the sites' D together: 4 GB.</summary>
    private const double MostNumbers = 1 << 28;

    private readonly (Iterate Iterate, Transform Transform)[] _sites;
    private readonly LocalVariables _variables;
    private readonly LocalObservations _observations;
    private readonly Precision _precision;
    private readonly Augmentation _augmentation;
    private readonly Observer _observer;
    private readonly GaussNewton _gaussNewton;
    private readonly AugmentedReduction _reduction;
    private readonly Moments _propagated;
    private readonly Vector _allInnovations, _innovation, _row, _transformed, _wholeNoiseRow, _noiseRow;
    private readonly Matrix _observed, _ha2, _haq, _sensitivities, _anomalies, _a2, _aq, _augmented;

    public GeneralLocalIenkfQ(Problem problem) : base(problem, problem.Members)
    {
        var (workspace, size, places) = (problem.Workspace, problem.Size, new Places(problem));
        _precision = new Precision(workspace, problem.System.ObservationError);
        _variables = new LocalVariables(problem, places);
        _observations = new(problem, places.Near(_variables.Centres, places.Observations), _precision);
        _augmentation = new Augmentation(workspace, size, _variables.NoiseSize);
        var (n, p, joint, noise) = (_variables.Count, _observations.Count, _augmentation.Size, _variables.Noise.Size);
        Require.That((double)problem.Variables * joint * joint <= MostNumbers,
            $"With these observations or errors, each of the {problem.Variables:N0} local analyses has {joint:N0} " +
            "unknowns, past the limit of 4 GB. Give the model coordinates, lower the localization, or use letkf.");

        _sites = [.. Enumerable.Range(0, problem.Variables)
            .Select(_ => (new Iterate(workspace, joint), new Transform(workspace, size)))];
        _observer = new Observer(workspace, problem.System, problem.Members);
        _gaussNewton = new GaussNewton(workspace, p, joint);
        _reduction = new AugmentedReduction(workspace, n, _augmentation, isLocal: true);
        _propagated = problem.NewMoments();
        (_allInnovations, _innovation) = (workspace.Vector(problem.Observations), workspace.Vector(p));
        (_row, _transformed) = (workspace.Vector(size), workspace.Vector(size));
        (_wholeNoiseRow, _noiseRow) = (workspace.Vector(noise), workspace.Vector(_variables.NoiseSize));
        (_observed, _ha2) = (workspace.Matrix(p, size), workspace.Matrix(p, size));
        (_haq, _sensitivities) = (workspace.Matrix(p, noise), workspace.Matrix(p, joint));
        (_anomalies, _a2) = (workspace.Matrix(n, size), workspace.Matrix(n, size));
        (_aq, _augmented) = (workspace.Matrix(n, noise), workspace.Matrix(n, joint));
    }

    public override void Smooth(Moments into)
    {
        SmoothMean(into.Mean);
        for (var i = 0; i < _sites.Length; i++)
            TransformRow(i, _augmentation.Smoothing(_sites[i].Iterate.Root), into);
    }

    public override void SmoothMean(Vector into)
    {
        for (var i = 0; i < _sites.Length; i++)
            into[i] = Prior.Mean[i] + TimesU(Prior.Anomalies, row: i, site: i);
    }

    protected override void Start(Readings readings)
    {
        foreach (var (iterate, _) in _sites)
            iterate.Reset();
        _precision.Follow(readings);
    }

    protected override void Spread(double? bundle, Moments into)
    {
        SmoothMean(into.Mean);
        for (var i = 0; i < _sites.Length; i++)
        {
            var (iterate, transform) = _sites[i];
            if (bundle is { } epsilon)
                transform.SetScale(epsilon);
            else
                _augmentation.SetTransform(iterate, Problem.Options.Variant, transform);
            TransformRow(i, transform, into);
        }
    }

    protected override void Linearise(Ensemble propagated)
    {
        _propagated.Read(propagated);
        _observer.Observe(propagated);
        _variables.Noise.Follow(_propagated.Anomalies, Problem.NoiseScale);
        for (var i = 0; i < _sites.Length; i++)
            Analysis.Mean[_variables.Target(i)] = _propagated.Mean[_variables.Target(i)] + OwnModelError(i);
    }

    /// <summary>The mean length of the sites' steps.</summary>
    protected override double Update(Readings readings)
    {
        _observer.Innovation(readings, Analysis.Mean, _allInnovations);
        var haq = _variables.Noise.Observe(around: _propagated.Mean);
        var moved = 0.0;
        for (var i = 0; i < _sites.Length; i++)
        {
            _observations.CentreOn(i);
            _observations.Gather(_allInnovations, _innovation);
            _observations.Gather(_observer.Observed.Anomalies, _observed);
            _observations.Gather(haq, _haq);
            Product.Multiply(_observed, _sites[i].Transform.Inverse, _ha2);
            _ha2.CopyBlockTo(_sensitivities);
            _variables.GatherNoise(i, _haq, _sensitivities);
            moved += Math.Sqrt(_gaussNewton.Step(_sites[i].Iterate, _sensitivities, _observations, _innovation));
        }
        return moved / _sites.Length;
    }

    protected override void ApplyOnlyStep()
    {
        for (var i = 0; i < _sites.Length; i++)
        {
            var own = _variables.Target(i);
            Analysis.Mean[own] += TimesU(_propagated.Anomalies, row: own, site: i) + OwnModelError(i);
        }
    }

    /// <summary>
    /// Rows are weighted by the root of the taper, so that a site keeps the components that matter near it.
    /// </summary>
    protected override void Finish(ref RandomStream random)
    {
        for (var i = 0; i < _sites.Length; i++)
        {
            _variables.GatherRows(i, _propagated.Anomalies, _anomalies);
            _variables.GatherRows(i, _variables.Noise.Anomalies, _aq);
            Product.Multiply(_anomalies, _sites[i].Transform.Inverse, _a2);
            _a2.CopyBlockTo(_augmented);
            _variables.GatherNoise(i, _aq, _augmented);
            _variables.Taper(i, _augmented);
            _reduction.Reduce(_augmented, _sites[i].Iterate, into: _a2);
            _a2.Row(_variables.OwnRow(i)).CopyTo(Analysis.Anomalies.Row(_variables.Target(i)));
        }
    }

    private double TimesU(Matrix anomalies, int row, int site)
    {
        anomalies.CopyBlockTo(_row, from: (row, 0));
        return Dots.Inner(_row, _augmentation.U(_sites[site].Iterate));
    }

    /// <summary>A site's own entry of A^q v.</summary>
    private double OwnModelError(int site)
    {
        _variables.Noise.Anomalies.CopyBlockTo(_wholeNoiseRow, from: (_variables.Target(site), 0));
        _variables.GatherNoise(site, _wholeNoiseRow, _noiseRow);
        return Dots.Inner(_noiseRow, _augmentation.V(_sites[site].Iterate));
    }

    private void TransformRow(int site, Transform transform, Moments into)
    {
        Prior.Anomalies.CopyBlockTo(_row, from: (site, 0));
        Product.Multiply(_row, transform.Forward, _transformed);
        _transformed.CopyBlockTo(into.Anomalies, to: (site, 0));
    }
}
