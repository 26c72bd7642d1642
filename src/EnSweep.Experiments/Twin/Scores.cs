using System.Runtime.InteropServices;
using EnSweep.Filters;

namespace EnSweep.Experiments.Twin;

/// <summary>One cycle's errors, spread and iterations.</summary>
internal readonly record struct CycleScore(
    double Analysis, double Forecast, double Smoothed, double Spread, double Iterations)
{
    public CycleScore Carried(Archive archive) => new(
        archive.Carried(Analysis), archive.Carried(Forecast), archive.Carried(Smoothed), archive.Carried(Spread),
        archive.Carried(Iterations));
}

/// <summary>The running sums of a twin experiment.</summary>
internal sealed class Scores(int cycles, int spinup)
{
    private const int MaxBatches = 32;
    private const int MinBatches = 4;

    /// <summary>
    /// Errors are correlated over several cycles; shorter batches would understate the standard error.
    /// </summary>
    private const int ShortestBatch = 25;

    private readonly int _batchLength = Math.Max(ShortestBatch, cycles / MaxBatches);
    private readonly List<double> _trace =
        new((int)Math.Min(((long)cycles + spinup) / TwinExperiment.TraceBlock, TwinExperiment.MaxTraceBlocks));

    private double _analysis, _forecast, _smoothed, _spread, _iterations;
    private double _block, _batch, _batchMean, _batchSquares;
    private int _count;

    /// <summary>The cycles scored, spin-up included.</summary>
    public int Count => _count;

    public IReadOnlyList<double> Trace => _trace;

    private int Averaged => Math.Max(0, Count - spinup);

    public void Add(CycleScore score)
    {
        _count++;
        _block += score.Analysis;
        if (Count % TwinExperiment.TraceBlock == 0)
        {
            if (_trace.Count < TwinExperiment.MaxTraceBlocks)
                _trace.Add(_block / TwinExperiment.TraceBlock);
            _block = 0;
        }
        if (Averaged == 0)
            return;

        _analysis += score.Analysis;
        _forecast += score.Forecast;
        _smoothed += score.Smoothed;
        _spread += score.Spread;
        _iterations += score.Iterations;
        _batch += score.Analysis;
        if (Averaged % _batchLength == 0)
            CloseBatch();
    }

    /// <summary>The averages so far: zeros during the spin-up.</summary>
    public RunStatistics Summarise(bool hasSmoother)
    {
        double count = Math.Max(1, Averaged);
        var batches = Averaged / _batchLength;
        double? error = batches < MinBatches ? null : Math.Sqrt(_batchSquares / (batches - 1) * _batchLength / count);
        return new RunStatistics(
            _analysis / count, error, _forecast / count, hasSmoother ? _smoothed / count : null, _spread / count,
            _iterations / count);
    }

    public void Carry(Archive archive)
    {
        archive.Carry(ref _count);
        double Next(double sum) => archive.Carried(sum);
        (_analysis, _forecast, _smoothed) = (Next(_analysis), Next(_forecast), Next(_smoothed));
        (_spread, _iterations, _block) = (Next(_spread), Next(_iterations), Next(_block));
        (_batch, _batchMean, _batchSquares) = (Next(_batch), Next(_batchMean), Next(_batchSquares));
        CollectionsMarshal.SetCount(_trace, Math.Min(Count / TwinExperiment.TraceBlock, TwinExperiment.MaxTraceBlocks));
        archive.Carry(CollectionsMarshal.AsSpan(_trace));
    }

    /// <summary>Welford's update of the mean and the squared deviations of the batch means.</summary>
    private void CloseBatch()
    {
        var mean = _batch / _batchLength;
        var deviation = mean - _batchMean;
        _batchMean += deviation / (Averaged / _batchLength);
        _batchSquares += deviation * (mean - _batchMean);
        _batch = 0;
    }
}
