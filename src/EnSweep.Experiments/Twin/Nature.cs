using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Twin;

/// <summary>The independent random streams of one seed. The numbers are part of every stored result.</summary>
internal enum Draw : ulong { Truth = 1, Weather = 2, Attempt = 3, FirstEnsemble = 4 }

/// <summary>The truth and its observations. They depend on the system and the seed, and never on the filter.</summary>
/// <param name="system">What makes them.</param>
/// <param name="seed">Selects them.</param>
/// <param name="memory">The most cycles by which a smoother looks back.</param>
internal sealed class Nature(StateSpace system, long seed, int memory)
{
    private const int StepsToAttractor = 2000;
    private const double RelativePerturbation = 0.01;

    private readonly Ensemble _state = new(system.Model.Size, 1);
    private readonly Ensemble _observed = new(system.Observations.Size, 1);
    private readonly Vector _stateDraw = new(system.Model.Size);
    private readonly Vector _modelError = new(system.Model.Size);
    private readonly Vector _observationDraw = new(system.Observations.Size);
    private readonly Vector _observationError = new(system.Observations.Size);

    /// <summary>The newest first.</summary>
    private readonly Vector[] _past = [.. Enumerable.Range(0, memory).Select(_ => new Vector(system.Model.Size))];

    public Vector Truth { get; } = new(system.Model.Size);

    public Vector Observations { get; } = new(system.Observations.Size);

    /// <summary>The root mean square of the truth.</summary>
    public double Magnitude => Math.Sqrt(Dots.SumOfSquares(Truth) / Truth.Length);

    public Vector Earlier(int cycles) => _past[cycles - 1];

    public void Start(ReadOnlySpan<double> initialState)
    {
        initialState.CopyTo(Truth.Values);
        new RandomStream((ulong)seed, (ulong)Draw.Truth, 0).FillNormal(_stateDraw);
        Elementwise.Combine(1, Truth, RelativePerturbation * (Magnitude > 0 ? Magnitude : 1), _stateDraw, Truth);
        RunModel(StepsToAttractor);
    }

    public void Advance(long cycle)
    {
        var random = new RandomStream((ulong)seed, (ulong)Draw.Weather, cycle);
        random.FillNormal(_stateDraw);
        random.FillNormal(_observationDraw);

        Remember();
        RunModel(system.Steps);
        system.ModelError.Colour(_stateDraw, _modelError);
        Elementwise.Add(Truth, _modelError, Truth);

        Truth.TransposeTo(_state.Values);
        system.Observations.Observe(_state, _observed);
        _observed.Values.TransposeTo(Observations);
        system.ObservationError.Colour(_observationDraw, _observationError);
        Elementwise.Add(Observations, _observationError, Observations);
    }

    /// <summary>What the next cycle needs besides <see cref="Truth"/>.</summary>
    public void Carry(Archive archive)
    {
        foreach (var past in _past.SkipLast(1))
            archive.Carry(past);
    }

    private void Remember()
    {
        if (_past is not [.., var oldest])
            return;
        _past.AsSpan(..^1).CopyTo(_past.AsSpan(1));
        Truth.CopyTo(_past[0] = oldest);
    }

    private void RunModel(int steps)
    {
        Truth.TransposeTo(_state.Values);
        system.Model.Advance(_state, steps);
        _state.Values.TransposeTo(Truth);
    }
}
