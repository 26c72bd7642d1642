using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Twin;

/// <summary>
/// Runs a filter on observations of a simulated truth, and scores it against that truth. The bits do not depend on how
/// the run is cut into calls of <see cref="Advance"/>, nor on checkpoints between them.
/// </summary>
internal sealed class TwinExperiment
{
    /// <summary>The cycles in one entry of <see cref="Trace"/>.</summary>
    public const int TraceBlock = 250;

    public const int MaxTraceBlocks = 256;

    /// <summary>An error or a spread this many times the truth's magnitude (plus one) is a divergence.</summary>
    private const double AbsurdRatio = 1e6;

    private const int CheckpointVersion = 1;

    private readonly TwinSetup _setup;
    private readonly Nature _nature;
    private readonly Filter _filter;
    private readonly ulong _filterSeed;
    private readonly Ensemble _ensemble;
    private readonly Scores _scores;
    private readonly Vector _estimate;

    /// <summary>Sets the run up. The model is not called before the first <see cref="Advance"/>.</summary>
    public TwinExperiment(TwinSetup setup)
    {
        var variables = setup.System.Model.Size;
        Require.Length(setup.InitialState.Length, variables, nameof(setup.InitialState));
        _setup = setup;
        _filterSeed = new RandomStream((ulong)setup.Seed, (ulong)Draw.Attempt, setup.Attempt).NextSeed();
        _filter = new Filter(setup.System, setup.Members, setup.Options with { Seed = _filterSeed });
        _nature = new Nature(setup.System, setup.Seed);
        _ensemble = new Ensemble(variables, setup.Members);
        _scores = new Scores(setup.Cycles, setup.Spinup);
        _estimate = new Vector(variables);
    }

    /// <summary>Spin-up included.</summary>
    public int CyclesCompleted => _scores.Count;

    /// <summary>Whether the run has reached its end or has diverged.</summary>
    public bool IsFinished => Divergence is not null || CyclesCompleted >= (long)_setup.Spinup + _setup.Cycles;

    /// <summary>Why the run diverged, if it did.</summary>
    public string? Divergence { get; private set; }

    public RunStatistics Statistics => _scores.Summarise(_filter.HasSmoother);

    /// <summary>The mean analysis RMSE of each whole block from cycle 0, up to <see cref="MaxTraceBlocks"/>.</summary>
    public IReadOnlyList<double> Trace => _scores.Trace;

    /// <summary>Takes up a run from what <see cref="Save"/> returned.</summary>
    /// <exception cref="InvalidDataException">
    /// The bytes are damaged, newer than this release, or another run's.
    /// </exception>
    public static TwinExperiment Restore(TwinSetup setup, ReadOnlySpan<byte> checkpoint)
    {
        var twin = new TwinExperiment(setup);
        using var reader = new BinaryReader(new MemoryStream(checkpoint.ToArray()));
        try
        {
            twin.Read(reader);
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new InvalidDataException("The checkpoint is cut short or damaged.", error);
        }
        return twin;
    }

    /// <summary>Runs up to this many cycles, stopping at the end or at a divergence.</summary>
    public void Advance(int cycles)
    {
        _ensemble.Values.Realign();
        for (var i = 0; i < cycles && !IsFinished; i++)
        {
            if (CyclesCompleted == 0)
                Start();
            if (RunCycle() is { } reason)
                Divergence = $"{reason} in cycle {CyclesCompleted + 1}";
        }
    }

    /// <summary>The run's whole state, little-endian.</summary>
    public byte[] Save()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(CheckpointVersion);
        writer.Write(_filterSeed);
        writer.Write(_ensemble.Variables);
        writer.Write(_ensemble.Members);
        writer.Write(Divergence ?? "");
        _scores.Write(writer);
        for (var i = 0; i < _ensemble.Variables; i++)
        {
            writer.Write(_nature.Truth[i]);
            foreach (var value in _ensemble.Row(i))
                writer.Write(value);
        }
        return stream.ToArray();
    }

    private void Read(BinaryReader reader)
    {
        if (reader.ReadInt32() is not CheckpointVersion and var version)
            throw new InvalidDataException($"The checkpoint has format {version}, which needs a later release.");
        var identity = (reader.ReadUInt64(), reader.ReadInt32(), reader.ReadInt32());
        if (identity != (_filterSeed, _ensemble.Variables, _ensemble.Members))
            throw new InvalidDataException("The checkpoint belongs to another run.");
        Divergence = reader.ReadString() is { Length: > 0 } reason ? reason : null;
        _scores.Read(reader);
        _filter.Cycle = CyclesCompleted;
        for (var i = 0; i < _ensemble.Variables; i++)
        {
            _nature.Truth[i] = reader.ReadDouble();
            foreach (ref var value in _ensemble.Row(i))
                value = reader.ReadDouble();
        }
    }

    /// <summary>
    /// Scatters the members around the truth by the observation error, or less if the truth is small.
    /// </summary>
    private void Start()
    {
        _nature.Start(_setup.InitialState);
        var variances = _setup.System.ObservationError.Variances.Values.ToArray();
        var spread = Math.Sqrt(variances.Sum() / variances.Length);
        if (_nature.Magnitude > 0)
            spread = Math.Min(spread, _nature.Magnitude / 4);
        new RandomStream(_filterSeed, (ulong)Draw.FirstEnsemble, 0).FillNormal(_ensemble.Values);
        for (var i = 0; i < _ensemble.Variables; i++)
        {
            foreach (ref var value in _ensemble.Row(i))
                value = _nature.Truth[i] + spread * value;
        }
    }

    /// <summary>Returns the reason if the cycle diverges.</summary>
    private string? RunCycle()
    {
        _nature.Advance(CyclesCompleted);
        var magnitude = _nature.Magnitude;
        if (!double.IsFinite(magnitude + Dots.SumOfSquares(_nature.Observations)))
            return "the truth or its observations became non-finite";

        var outcome = _filter.Assimilate(_ensemble, _nature.Observations.Values);
        if (outcome.Diverged)
            return "the ensemble became non-finite";

        _filter.GetAnalysisMean(_estimate.Values);
        var analysis = Error(_estimate, _nature.Truth);
        _filter.GetForecastMean(_estimate.Values);
        var forecast = Error(_estimate, _nature.Truth);
        var smoothed = 0.0;
        if (_filter.HasSmoother)
        {
            _filter.GetSmoothedMean(_estimate.Values);
            smoothed = Error(_estimate, _nature.Previous);
        }
        if (!(analysis + _filter.Spread < AbsurdRatio * (1 + magnitude) && double.IsFinite(forecast + smoothed)))
            return "the ensemble grew absurdly large";
        _scores.Add(new CycleScore(analysis, forecast, smoothed, _filter.Spread, outcome.Iterations));
        return null;
    }

    private double Error(Vector estimate, Vector truth) =>
        Math.Sqrt(Dots.SquaredDistance(estimate, truth, _estimate) / truth.Length);
}
