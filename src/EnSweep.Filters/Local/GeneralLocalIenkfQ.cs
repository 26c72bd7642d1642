using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// Algorithm 2 as the paper prints it, for any Q, R and located H. Each site has its own w and D, and takes from them
/// its own row of the ensemble; the model runs once an iteration, on all the rows together.
/// </summary>
internal sealed class GeneralLocalIenkfQ : IterativeScheme
{
    private readonly Ring _ring;
    private readonly (Iterate Iterate, Transform Transform)[] _sites;
    private readonly NoiseEnsemble _noise;
    private readonly Augmentation _augmentation;
    private readonly Observer _observer;
    private readonly TaperedPrecision _precision;
    private readonly GaussNewton _gaussNewton;
    private readonly AugmentedReduction _reduction;
    private readonly Moments _propagated;
    private readonly Vector _innovation, _rootTaper, _row, _transformed, _noiseRow;
    private readonly Matrix _ha2, _sensitivities, _a2, _augmented;

    public GeneralLocalIenkfQ(Problem problem) : base(problem, problem.Members)
    {
        var (workspace, n, p, size) = (problem.Workspace, problem.Variables, problem.Observations, problem.Size);
        _ring = new Ring(n, problem.Options.Localization, problem.Options.LocalizationShift);
        _precision = new TaperedPrecision(workspace, problem.System, _ring);
        _noise = NoiseEnsemble.For(problem);
        _augmentation = new Augmentation(workspace, size, _noise.Size);
        var joint = _augmentation.Size;
        _sites =
            [.. Enumerable.Range(0, n).Select(_ => (new Iterate(workspace, joint), new Transform(workspace, size)))];
        _observer = new Observer(workspace, problem.System, problem.Members);
        _gaussNewton = new GaussNewton(workspace, p, joint);
        _reduction = new AugmentedReduction(workspace, n, _augmentation, isLocal: true);
        _propagated = problem.NewMoments();
        (_innovation, _rootTaper, _noiseRow) =
            (workspace.Vector(p), workspace.Vector(n), workspace.Vector(_noise.Size));
        (_row, _transformed) = (workspace.Vector(size), workspace.Vector(size));
        (_ha2, _sensitivities) = (workspace.Matrix(p, size), workspace.Matrix(p, joint));
        (_a2, _augmented) = (workspace.Matrix(n, size), workspace.Matrix(n, joint));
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
        {
            Prior.Anomalies.CopyBlockTo(_row, from: (i, 0));
            into[i] = Prior.Mean[i] + Dots.Inner(_row, _augmentation.U(_sites[i].Iterate));
        }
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
        _noise.Follow(_propagated.Anomalies, Problem.NoiseScale);
        for (var i = 0; i < _sites.Length; i++)
        {
            var own = _ring.Target(i);
            _noise.Anomalies.CopyBlockTo(_noiseRow, from: (own, 0));
            Analysis.Mean[own] = _propagated.Mean[own] + Dots.Inner(_noiseRow, _augmentation.V(_sites[i].Iterate));
        }
    }

    /// <summary>The mean length of the sites' steps.</summary>
    protected override double Update(Readings readings)
    {
        _observer.Innovation(readings, Analysis.Mean, _innovation);
        var haq = _noise.Observe(around: _propagated.Mean);
        var moved = 0.0;
        for (var i = 0; i < _sites.Length; i++)
        {
            Product.Multiply(_observer.Observed.Anomalies, _sites[i].Transform.Inverse, _ha2);
            Augmentation.Concatenate(_ha2, haq, _sensitivities);
            _precision.CentreOn(i);
            moved += Math.Sqrt(_gaussNewton.Step(_sites[i].Iterate, _sensitivities, _precision, _innovation));
        }
        return moved / _sites.Length;
    }

    protected override void ApplyOnlyStep()
    {
        for (var i = 0; i < _sites.Length; i++)
        {
            var (own, iterate) = (_ring.Target(i), _sites[i].Iterate);
            _propagated.Anomalies.CopyBlockTo(_row, from: (own, 0));
            _noise.Anomalies.CopyBlockTo(_noiseRow, from: (own, 0));
            Analysis.Mean[own] +=
                Dots.Inner(_row, _augmentation.U(iterate)) + Dots.Inner(_noiseRow, _augmentation.V(iterate));
        }
    }

    /// <summary>
    /// Rows are weighted by the root of the taper, so that a site keeps the components that matter near it.
    /// </summary>
    protected override void Finish(ref RandomStream random)
    {
        for (var i = 0; i < _sites.Length; i++)
        {
            for (var j = 0; j < _rootTaper.Length; j++)
                _rootTaper[j] = Math.Sqrt(_ring.Taper(i, j));
            Product.Multiply(_propagated.Anomalies, _sites[i].Transform.Inverse, _a2);
            Augmentation.Concatenate(_a2, _noise.Anomalies, _augmented);
            Elementwise.ScaleRows(_rootTaper, _augmented, _augmented);
            _reduction.Reduce(_augmented, _sites[i].Iterate, into: _a2);
            _a2.Row(_ring.Target(i)).CopyTo(Analysis.Anomalies.Row(_ring.Target(i)));
        }
    }

    private void TransformRow(int site, Transform transform, Moments into)
    {
        Prior.Anomalies.CopyBlockTo(_row, from: (site, 0));
        Product.Multiply(_row, transform.Forward, _transformed);
        _transformed.CopyBlockTo(into.Anomalies, to: (site, 0));
    }
}
