namespace EnSweep.Filters;

/// <summary>
/// Minimises over w = [u; v₁; v₂; …] at once, for any H and Q. As in the joint variant of IEnKF-Q, each member has a
/// start and model errors of its own, which T = D^½ gives it.
/// </summary>
internal sealed class JointWindow : IWindowMinimisation
{
    private readonly Problem _problem;
    private readonly WindowCycle[] _window;
    private readonly Augmentation _augmentation;
    private readonly AugmentedReduction _reduction;
    private readonly Iterate _iterate;
    private readonly JointTransform _transform;
    private readonly GaussNewton _gaussNewton;
    private readonly DiagonalPrecision _identity;
    private readonly Precision[] _precisions;
    private readonly Observer[] _observers;
    private readonly Ensemble _members;
    private readonly Moments _state, _scratch;
    private readonly Matrix _startRows, _noiseRows, _observed, _allObserved, _sensitivities;
    private readonly Vector _v, _innovation, _whitened, _allInnovations;

    /// <summary>The observations of the whole window, and those of the cycle in hand.</summary>
    private readonly Extent _allRows = Extent.Changing(), _cycleRows = Extent.Changing();

    public JointWindow(Problem problem, WindowCycle[] window)
    {
        var (workspace, n) = (problem.Workspace, problem.Variables);
        _problem = problem;
        _window = window;
        _augmentation = new Augmentation(workspace, problem.EnsembleRank, HasNoise ? window.Length * n : 0);
        var size = _augmentation.Size;
        _reduction = new AugmentedReduction(workspace, n, _augmentation);
        _iterate = new Iterate(workspace, size);
        _transform = new JointTransform(workspace, size);
        _gaussNewton = new GaussNewton(workspace, _allRows, size);
        _identity = new DiagonalPrecision(workspace, _allRows);
        _precisions = [.. window.Select(cycle => new Precision(cycle.Problem))];
        _observers = [.. window.Select(cycle => new Observer(cycle.Problem, size + 1))];
        _members = problem.NewEnsemble(size + 1);
        _state = problem.NewMoments(size + 1);
        _scratch = problem.NewMoments(size + 1);
        _startRows = workspace.Matrix(problem.EnsembleRank, size);
        _noiseRows = workspace.Matrix(n, size);
        _observed = workspace.Matrix(_cycleRows, size);
        _allObserved = workspace.Matrix(_allRows, size);
        _sensitivities = workspace.Matrix(_allRows, size);
        _allInnovations = workspace.Vector(_allRows);
        _v = workspace.Vector(n);
        _innovation = workspace.Vector(_cycleRows);
        _whitened = workspace.Vector(_cycleRows);
        Forecast = new Forecast(problem, size + 1);
    }

    public Forecast Forecast { get; }

    private bool HasNoise => !_problem.System.ModelError.IsZero;

    public CycleOutcome Minimise(Moments start, Moments into)
    {
        _allRows.Value = FirstRowOf(_window.Length);
        _identity.Weights.Values.Fill(1);
        _iterate.Reset();
        var iterations = 0;
        double step;
        do
        {
            Propagate(start);
            if (++iterations == 1)
            {
                _state.Write(_members);
                Forecast.Keep(_members, spread: 1, noiseScale: 0);
            }
            Product.Multiply(_allObserved, _transform.Inverse, _sensitivities);
            step = Math.Sqrt(_gaussNewton.Step(_iterate, _sensitivities, _identity, _allInnovations));
            if (!double.IsFinite(step))
                return new CycleOutcome(iterations, Diverged: true);
        }
        while (step >= _problem.Options.Tolerance && iterations < _problem.Options.MaxIterations);

        // The last step reaches the window's end linearly, as x + AT⁻¹Δw, which saves a propagation.
        _state.Mean.CopyTo(_scratch.Mean);
        Product.Multiply(_state.Anomalies, _transform.Inverse, _scratch.Anomalies);
        _scratch.StateAt(_gaussNewton.Increment, into.Mean);
        _reduction.Reduce(_scratch.Anomalies, _iterate, into.Anomalies);
        return new CycleOutcome(iterations, Diverged: false);
    }

    public void Smooth(Moments start, Moments into) =>
        into.SetUpdated(start, _augmentation.U(_iterate), _augmentation.SmoothingTransform(_iterate.Root).Forward);

    public void SmoothMean(Moments start, Vector into) => start.StateAt(_augmentation.U(_iterate), into);

    private void Propagate(Moments start)
    {
        _transform.SetFrom(_iterate);
        _transform.Forward.CopyBlockTo(_startRows);
        _state.SetUpdated(start, _augmentation.U(_iterate), _startRows);
        _state.Write(_members);
        for (var i = 0; i < _window.Length; i++)
        {
            _window[i].Problem.Advance(_members);
            _state.Read(_members);
            if (HasNoise)
                AddModelError(i);
            Observe(i);
        }
    }

    /// <summary>Adds Q^½vᵢ to the mean, and Q^½ × vᵢ's rows of T to the anomalies.</summary>
    private void AddModelError(int cycle)
    {
        var first = _problem.EnsembleRank + cycle * _problem.Variables;
        var scale = Math.Sqrt(_window[cycle].Interval.NoiseScale);
        _iterate.W.CopyBlockTo(_v, from: (0, first));
        _transform.Forward.CopyBlockTo(_noiseRows, from: (first, 0));
        _problem.System.ModelError.Colour(_v, _scratch.Mean, inAnyUnits: true);
        _problem.System.ModelError.Colour(_noiseRows, _scratch.Anomalies, inAnyUnits: true);
        Elementwise.Combine(scale, _scratch.Mean, 1, _state.Mean, _state.Mean);
        Elementwise.Combine(scale, _scratch.Anomalies, 1, _state.Anomalies, _state.Anomalies);
        _state.Write(_members);
    }

    /// <summary>Puts the cycle's whitened rows below those of the cycles before.</summary>
    private void Observe(int cycle)
    {
        var y = _window[cycle].Observations;
        var precision = _precisions[cycle];
        var observer = _observers[cycle];
        var first = FirstRowOf(cycle);
        _cycleRows.Value = y.Present.Length;
        precision.Prepare(y);
        observer.Observe(_members);
        precision.Whiten(observer.Observed.Anomalies, _observed);
        _observed.CopyBlockTo(_allObserved, to: (first, 0));
        observer.Innovation(y, _state.Mean, _innovation);
        precision.Whiten(_innovation, _whitened);
        _whitened.CopyBlockTo(_allInnovations, to: (0, first));
    }

    private int FirstRowOf(int cycle)
    {
        var rows = 0;
        foreach (var earlier in _window.AsSpan(0, cycle))
            rows += earlier.Problem.Observations.Value;
        return rows;
    }
}
