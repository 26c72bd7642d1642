namespace EnSweep.Experiments.Scoring;

/// <summary>The scatter of the means of a run's batches of cycles, which gives its own mean's standard error.</summary>
internal struct BatchMeans
{
    private const int MinBatches = 4;

    private double _mean, _squares;

    public int Count { get; private set; }

    /// <summary>Whether earlier batches are missing, so that no error can be given.</summary>
    public bool IsPartial
    {
        readonly get => double.IsNaN(_squares);
        set => _squares = value ? double.NaN : _squares;
    }

    /// <summary>Welford's update of the mean and the squared deviations.</summary>
    public void Add(double batchMean)
    {
        var deviation = batchMean - _mean;
        _mean += deviation / ++Count;
        _squares += deviation * (batchMean - _mean);
    }

    /// <summary>√(s²·L/N), where s² is the variance of the means of batches of L terms, out of N in all.</summary>
    public readonly double? StandardError(double batchLength, double terms) =>
        Count < MinBatches || IsPartial ? null : Math.Sqrt(_squares / (Count - 1) * batchLength / terms);

    /// <summary>The caller keeps the number of batches.</summary>
    public void SaveOrRestore(Archive archive, int count)
    {
        Count = count;
        archive.SaveOrRestore(ref _mean);
        archive.SaveOrRestore(ref _squares);
    }
}
