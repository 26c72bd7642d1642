using System.Runtime.InteropServices;
using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Scoring;

/// <summary>The analysis RMSE through time: its trace, and the standard error of its mean by batch means.</summary>
public sealed class RmseSeries(int cycles, int spinup)
{
    private const int MaxBatches = 32;
    private const int MinBatches = 4;

    /// <summary>Errors are correlated over several cycles, so shorter batches would understate the error.</summary>
    private const int ShortestBatch = 25;

    private readonly int _batchLength = Math.Max(ShortestBatch, cycles / MaxBatches);
    private readonly List<double> _trace =
        new((int)Math.Min(((long)cycles + spinup) / TwinExperiment.TraceBlock, TwinExperiment.MaxTraceBlocks));

    private double _blockSum, _batchSum, _batchMean, _batchSquares;

    /// <summary>The cycles so far, spin-up included.</summary>
    public int Cycles { get; private set; }

    public int CyclesAfterSpinup => Math.Max(0, Cycles - spinup);

    public IReadOnlyList<double> Trace => _trace;

    /// <summary>√(s²·L/N), where s² is the variance of the means of batches of L cycles, out of N in all.</summary>
    public double? StandardError => Batches < MinBatches
        ? null
        : Math.Sqrt(_batchSquares / (Batches - 1) * _batchLength / CyclesAfterSpinup);

    private int Batches => CyclesAfterSpinup / _batchLength;

    public void Add(double rmse)
    {
        Cycles++;
        _blockSum += rmse;
        if (Cycles % TwinExperiment.TraceBlock == 0)
        {
            if (_trace.Count < TwinExperiment.MaxTraceBlocks)
                _trace.Add(_blockSum / TwinExperiment.TraceBlock);
            _blockSum = 0;
        }

        if (CyclesAfterSpinup == 0)
            return;
        _batchSum += rmse;
        if (CyclesAfterSpinup % _batchLength == 0)
            CloseBatch();
    }

    /// <summary>The caller keeps the number of cycles, which comes earlier in a checkpoint.</summary>
    internal void SaveOrRestore(Archive archive, int cyclesSoFar)
    {
        Cycles = cyclesSoFar;
        archive.SaveOrRestore(ref _blockSum);
        archive.SaveOrRestore(ref _batchSum);
        archive.SaveOrRestore(ref _batchMean);
        archive.SaveOrRestore(ref _batchSquares);
        var blocks = Math.Min(Cycles / TwinExperiment.TraceBlock, TwinExperiment.MaxTraceBlocks);
        CollectionsMarshal.SetCount(_trace, blocks);
        archive.SaveOrRestore(CollectionsMarshal.AsSpan(_trace));
    }

    /// <summary>Welford's update of the mean and the squared deviations of the batch means.</summary>
    private void CloseBatch()
    {
        var mean = _batchSum / _batchLength;
        var deviation = mean - _batchMean;
        _batchMean += deviation / Batches;
        _batchSquares += deviation * (mean - _batchMean);
        _batchSum = 0;
    }
}
