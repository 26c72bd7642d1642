using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The ETKF with a lagged smoother (Evensen and van Leeuwen 2000). An earlier ensemble x, A keeps its anomalies: the
/// analyses since then go into the G for which AG varies with the newest ones. Stretching those for model error must
/// not change that covariance, so G shrinks as much, and what it loses is kept as a covariance C beside it.
/// </summary>
internal sealed class Enks(Problem problem) : Etkf(problem, problem.Options.AddNoise)
{
    /// <summary>The oldest first.</summary>
    private readonly Past[] _window = [.. Enumerable.Range(0, problem.Options.Lag).Select(_ => new Past(problem))];

    private readonly Matrix _scratch = problem.Workspace.Square(problem.Size);
    private readonly Vector _w = problem.Workspace.Vector(problem.Size);
    private readonly Vector _moved = problem.Workspace.Vector(problem.Variables);
    private readonly SymmetricEigen _eigen = new(problem.Workspace, problem.Size);
    private int _length;

    public static new MethodKind Kind { get; } = new(Method.Enks, "enks", "EnKS", Family.Ensemble)
    {
        Takes = Usual | Takes.Lag,
        Build = problem => new Enks(problem),
        Cost = size => size.Forecast + 2 * size.Analysis(size.N) + size.Options.Lag * size.Analysis(size.N) / 4,

        // The window is held once, and four times more while it goes into a checkpoint.
        Memory = size => size.EnsembleMemory + 5 * size.Options.Lag * size.Columns * (size.Rows + 2 * size.Columns),
    };

    public override int LongestLag => _window.Length;

    public override int Lag => _length;

    public override void Commit(Ensemble ensemble, double inflation, Matrix? rotation)
    {
        if (_length == _window.Length)
        {
            var oldest = _window[0];
            _window.AsSpan(1).CopyTo(_window);
            _window[--_length] = oldest;
        }
        _window[_length++].Start(ensemble);
        foreach (var past in _window.AsSpan(0, _length))
            Update(past, rotation);
        base.Commit(ensemble, inflation, rotation);
    }

    public override void SmoothMean(Vector into) => _window[0].Moments.Mean.CopyTo(into);

    /// <summary>AG, or A(GGᵀ + C)^½.</summary>
    public override void Smooth(Moments into)
    {
        var oldest = _window[0];
        oldest.Coupling.TransposeTo(_scratch);
        if (Noise?.Shrink is not null)
        {
            Product.TransposeMultiply(oldest.Coupling, oldest.Coupling, _scratch);
            Elementwise.Add(_scratch, oldest.Uncoupled, _scratch);
            _eigen.Decompose(_scratch);
            _eigen.Compose(static (value, _) => Math.Sqrt(Math.Max(value, 0)), _scratch);
        }
        SmoothMean(into.Mean);
        Product.Multiply(oldest.Moments.Anomalies, _scratch, into.Anomalies);
    }

    public override void Carry(Archive archive)
    {
        // With a lag of 1, the next cycle needs only the ensemble.
        if (_window.Length == 1)
            return;
        archive.Carry(ref _length, most: _window.Length);
        foreach (var past in _window.AsSpan(0, _length))
        {
            archive.Carry(past.Moments);
            archive.Carry(past.Coupling);
            archive.Carry(past.Uncoupled);
        }
    }

    private void Update(Past past, Matrix? rotation)
    {
        if (Noise?.Shrink is { } shrink)
        {
            AddCoupled(past, sign: 1);
            Follow(past, shrink);
            AddCoupled(past, sign: -1);
        }
        Product.TransposeApply(past.Coupling, Iterate.W, _w);
        past.Moments.Move(_w, _moved);
        _moved.CopyTo(past.Moments.Mean);
        Follow(past, Iterate.Root);
        if (rotation is not null)
            Follow(past, rotation);
    }

    private void AddCoupled(Past past, double sign)
    {
        Product.TransposeMultiply(past.Coupling, past.Coupling, _scratch);
        Elementwise.Combine(sign, _scratch, 1, past.Uncoupled, past.Uncoupled);
    }

    /// <summary>G ← GT.</summary>
    private void Follow(Past past, Matrix transform)
    {
        Product.TransposeMultiply(transform, past.Coupling, _scratch);
        _scratch.CopyTo(past.Coupling);
    }

    private sealed class Past(Problem problem)
    {
        public Moments Moments { get; } = problem.NewMoments();

        /// <summary>Gᵀ.</summary>
        public Matrix Coupling { get; } = problem.Workspace.Square(problem.Size);

        /// <summary>C.</summary>
        public Matrix Uncoupled { get; } = problem.Workspace.Square(problem.Size);

        public void Start(Ensemble ensemble)
        {
            Moments.Read(ensemble);
            Coupling.SetIdentity();
            Uncoupled.Clear();
        }
    }
}
