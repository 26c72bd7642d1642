using EnSweep.Numerics;

namespace EnSweep.Experiments.Scoring;

/// <summary>
/// A filter has lost the truth while its error is over half the truth's own spread through time, and over twice the
/// spread that it claims. The second condition excuses a filter that knows little and says so.
/// </summary>
public sealed class LossDetector(int variables)
{
    /// <summary>A filter that was lost for this share of the cycles gets a note.</summary>
    public const double OftenLost = 0.01;

    /// <summary>The analyses over which error and spread are smoothed, since one bad cycle is no loss.</summary>
    private const double Memory = 10;

    /// <summary>The truth's climate is sampled at every fourth analysis, since neighbours are alike.</summary>
    private const int ClimateStride = 4;

    private readonly Vector _mean = new(variables), _deviation = new(variables);
    private double _samples, _squares, _error, _spread;

    public bool IsLost => _error > 2 * _spread && _error * _error * _samples > _squares / variables / 4;

    internal void Add(long analysis, Vector truth, CycleErrors score)
    {
        _error += (score.Analysis - _error) / Memory;
        _spread += (score.Spread - _spread) / Memory;
        if (analysis % ClimateStride != 0)
            return;

        // Welford's update.
        _squares += Dots.SquaredDistance(truth, _mean, _deviation) * _samples / ++_samples;
        Elementwise.Combine(1 / _samples, _deviation, 1, _mean, _mean);
    }

    internal void SaveOrRestore(Archive archive)
    {
        archive.SaveOrRestore(_mean);
        archive.SaveOrRestore(ref _samples);
        archive.SaveOrRestore(ref _squares);
        archive.SaveOrRestore(ref _error);
        archive.SaveOrRestore(ref _spread);
    }
}
