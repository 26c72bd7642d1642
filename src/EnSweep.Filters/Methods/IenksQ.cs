using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// IEnKF-Q over several observation times at once (Fillion, Bocquet, Gratton, Gürol and Sakov 2020), in windows that do
/// not overlap. Within a window it only notes the observations, and answers with IEnKF-Q's analysis for the time being.
/// </summary>
internal sealed class IenksQ : Scheme
{
    private const int MostUnknowns = 2000;

    private readonly Problem _problem;
    private readonly WindowCycle[] _window;
    private readonly SequentialWindow? _sequential;
    private readonly Scheme? _interim;
    private readonly Moments _start;
    private JointWindow? _joint;
    private IWindowMinimisation _minimisation = null!;
    private bool _isAtEnd;

    /// <summary>The cycles of this window that have completed. With none, its start is the ensemble.</summary>
    private int _behind;

    private IenksQ(Problem problem) : base(problem, propagatedMembers: 2)
    {
        _problem = problem;
        _window = [.. Enumerable.Range(0, problem.Options.Window).Select(_ => new WindowCycle(problem))];
        _sequential = SequentialWindow.Suits(problem.System) ? new SequentialWindow(problem, _window) : null;
        _interim = problem.Options.Defers ? null : IenkfQ.Kind.Build(problem);
        _start = problem.NewMoments();
    }

    public static MethodKind Kind { get; } = new(Method.IenksQ, "ienks-q", "IEnKS-Q", Family.IterativeQ)
    {
        Takes = Takes.Ensemble | Takes.Iterations | Takes.Window,
        Build = problem => problem.Options.Window == 1 ? IenkfQ.Kind.Build(problem) : new IenksQ(problem),
        Cost = size => size.Options.Window == 1
            ? IenkfQ.Kind.Cost(size)
            : !size.IsNonlinear ? IenkfQ.Kind.Cost(Stage(size))
            : size.Iterations * (Joint(size).Forecast + Joint(size).Analysis(Joint(size).P) / size.Options.Window),
        Memory = size => IenkfQ.Kind.Memory(size) + (size.Options.Window == 1 ? 0
            : 1.5 * Joint(size).EnsembleMemory + 0.5 * size.Options.Window * Stage(size).EnsembleMemory),
        Limit = size => size.Options.Window == 1 || Joint(size).M <= MostUnknowns ? null
            : $"ienks-q has m + window × n = {Joint(size).M:N0} unknowns; the limit is {MostUnknowns:N0}. "
                + "Take a shorter window.",
    };

    /// <summary>From the cycle before, as in any filter; one that defers has only that from the start.</summary>
    public override Forecast Forecast => _interim?.Forecast ?? _minimisation.Forecast;

    public override int LongestLag => _window.Length;

    public override int Lag => _isAtEnd ? _window.Length : 1;

    public override bool IsDeferred => !_isAtEnd && _interim is null;

    public override bool NeedsFinish => !IsDeferred;

    public override void RunForecast(Ensemble ensemble)
    {
        if (_behind == 0)
            _start.Read(ensemble);
        _interim?.RunForecast(ensemble);
    }

    public override CycleOutcome RunAnalysis(Readings readings, ref RandomStream random)
    {
        readings.CopyTo(_window[_behind].Readings);
        _problem.Pace.CopyTo(_window[_behind].Pace);
        _isAtEnd = _behind + 1 == _window.Length;
        var outcome = _interim?.RunAnalysis(readings, ref random) ?? default;
        if (_isAtEnd)
            return Minimise();

        (_interim?.Analysis ?? _start).CopyTo(Analysis);
        return outcome;
    }

    public override void Commit(Ensemble ensemble, double inflation, Matrix? rotation)
    {
        _behind = _isAtEnd ? 0 : _behind + 1;
        base.Commit(ensemble, inflation, rotation);
    }

    public override void Smooth(Moments into)
    {
        if (_isAtEnd)
            _minimisation.Smooth(_start, into);
        else
            _interim!.Smooth(into);
    }

    public override void SmoothMean(Vector into)
    {
        if (_isAtEnd)
            _minimisation.SmoothMean(_start, into);
        else
            _interim!.SmoothMean(into);
    }

    public override void Carry(Archive archive)
    {
        archive.Carry(ref _behind, most: _window.Length - 1);
        if (_behind > 0)
            archive.Carry(_start);
        foreach (var cycle in _window.AsSpan(0, _behind))
        {
            cycle.Readings.Carry(archive);
            cycle.Pace.Carry(archive);
        }
    }

    private CycleOutcome Minimise()
    {
        if (_sequential?.Minimise(_start, into: Analysis) is { Diverged: false } outcome)
        {
            _minimisation = _sequential;
            return outcome;
        }
        if (_sequential is not null)
            _problem.Workspace.ClearPadding(); // It may have overflowed, and must be sound for the next window.
        _joint ??= new JointWindow(_problem, _window);
        _minimisation = _joint;
        return _minimisation.Minimise(_start, into: Analysis);
    }

    private static Dimensions Stage(Dimensions size) => size with { M = Math.Max(size.M, size.N + 1) };

    private static Dimensions Joint(Dimensions size) =>
        size with { M = size.M + size.Options.Window * size.N, P = size.Options.Window * size.P, IsDense = false };
}
