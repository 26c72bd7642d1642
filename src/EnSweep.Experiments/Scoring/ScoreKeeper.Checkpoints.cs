namespace EnSweep.Experiments.Scoring;

// The scores' part of a checkpoint, in each of its formats.
internal sealed partial class ScoreKeeper
{
    /// <summary>The score that the sweep tuned by when the run began; null for the RMSE.</summary>
    private string? _tunedScore;

    /// <summary>
    /// The sums go by name, so a new score needs no new checkpoint format. A score that the checkpoint lacks would miss
    /// the earlier cycles, so the run goes without it. For the same reason a run keeps the trace that it began with.
    /// </summary>
    public void SaveOrRestore(Archive archive)
    {
        _rmse.SaveOrRestore(archive, SavedOrRestored(archive, Cycles));
        SaveOrRestoreLosses(archive);
        List<ScoreSeries> saved = [];
        var count = SavedOrRestored(archive, _series.Length);
        for (var i = 0; i < count; i++)
        {
            var name = archive.IsRestoring ? "" : _series[i].Score.Name;
            archive.SaveOrRestore(ref name);
            var series = Array.Find(_series, each => each.Score.Name == name)
                ?? throw new InvalidDataException($"The checkpoint has '{name}', which needs a later release.");
            series.SaveOrRestore(archive);
            saved.Add(series);
        }

        _series = [.. saved];
        var tuned = _tunedScore ?? "";
        archive.SaveOrRestore(ref tuned);
        if (archive.IsRestoring)
            StartTrace(tuned.Length > 0 ? tuned : null);
        _traced?.Trace!.SaveOrRestore(archive);
        _leads?.SaveOrRestore(archive);
        archive.SaveOrRestore(_ranks is null ? [] : _ranks.Counts);
    }

    /// <summary>Reads the five sums that checkpoint formats 1 and 2 have in fixed places.</summary>
    public Dictionary<string, RunningSum> ReadFormat1(Archive archive)
    {
        var cycles = SavedOrRestored(archive, 0);
        string[] names = ["rmse", "rmse_forecast", "rmse_smoothed", "spread", "iterations"];
        var count = Math.Max(0, cycles - _setup.Spinup);
        var saved = names.ToDictionary(
            name => name, _ => new RunningSum { Sum = archive.SavedOrRestored(0.0), Count = count });
        _rmse.SaveOrRestore(archive, cycles);
        return saved;
    }

    /// <summary>Reads the three sums that format 2 appends. They are partial if the run began in format 1.</summary>
    public void ReadFormat2(Archive archive, Dictionary<string, RunningSum> saved)
    {
        var crps = new RunningSum { Sum = archive.SavedOrRestored(0.0), Count = archive.SavedOrRestored(0.0) };
        SaveOrRestoreLosses(archive);
        var lost = new RunningSum { Sum = SavedOrRestored(archive, 0), Count = _analysesAfterSpinup };
        var estimates = new RunningSum { Sum = archive.SavedOrRestored(0.0), Count = _analysesAfterSpinup };
        var arePartial = SavedOrRestored(archive, 0) != 0;
        if (arePartial)
            return;
        saved["crps"] = crps;
        saved["lost"] = lost;
        saved["q_estimated"] = estimates;
    }

    /// <summary>Goes on from the sums of an earlier format, with those scores alone.</summary>
    public void Adopt(Dictionary<string, RunningSum> saved)
    {
        StartTrace(null);
        _series = Array.FindAll(_series, series => saved.ContainsKey(series.Score.Name));
        foreach (var series in _series)
            series.Resume(saved[series.Score.Name]);
    }

    private static int SavedOrRestored(Archive archive, int count)
    {
        archive.SaveOrRestore(ref count);
        return count;
    }

    private void SaveOrRestoreLosses(Archive archive)
    {
        _lossWatch.SaveOrRestore(archive);
        archive.SaveOrRestore(ref _analyses);
        archive.SaveOrRestore(ref _analysesAfterSpinup);
    }
}
