using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Twin;

/// <summary>The sums that say how well a filter knows its own errors: CRPS, losses of the truth, and its q.</summary>
internal sealed class Calibration(TwinSetup setup)
{
    private readonly CrpsSample _crps = new(isGaussian: !setup.Options.Kind.Takes.HasFlag(Takes.Members));
    private readonly LossWatch _watch = new(setup.System.Model.Size);
    private int _analyses, _averaged, _lost;
    private double _noiseScales;

    /// <summary>Set for a run that began in a checkpoint of format 1, which lacks these sums.</summary>
    private int _isPartial;

    public bool IsLost => _watch.IsLost;

    public void MarkPartial() => _isPartial = 1;

    public void Add(Filter filter, Ensemble analysis, Vector truth, CycleScore score)
    {
        _watch.Add(_analyses++, truth, score);
        if (filter.Cycle <= setup.Spinup)
            return;
        _crps.Add(_averaged++, analysis, filter.Weights, truth);
        _lost += _watch.IsLost ? 1 : 0;
        _noiseScales += filter.ModelErrorScale;
    }

    public RunStatistics AddTo(RunStatistics statistics) => _isPartial == 1 || _averaged == 0
        ? statistics
        : statistics with
        {
            Crps = _crps.Mean,
            Lost = (double)_lost / _averaged,
            EstimatedQ = setup.Options.EstimateModelError ? setup.AssumedQ * _noiseScales / _averaged : null,
        };

    public void Carry(Archive archive)
    {
        _crps.Carry(archive);
        _watch.Carry(archive);
        archive.Carry(ref _analyses);
        archive.Carry(ref _averaged);
        archive.Carry(ref _lost);
        archive.Carry(ref _noiseScales);
        archive.Carry(ref _isPartial, most: 1);
    }
}
