using EnSweep.Experiments.Twin;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Scoring;

/// <summary>Sums each declared <see cref="Score"/> through a twin experiment.</summary>
internal sealed class ScoreKeeper(TwinSetup setup, Filter filter)
{
    private readonly RmseSeries _series = new(setup.Cycles, setup.Spinup);
    private readonly LossDetector _lossWatch = new(setup.System.Model.Size);
    private readonly bool _hasMembers = setup.Options.Kind.Supports.HasFlag(SupportedOptions.Members);

    private (Score Score, RunningSum Terms)[] _sums =
        [.. Score.All.Where(score => score.AppliesTo(setup, filter)).Select(score => (score, new RunningSum()))];

    private int _analyses, _analysesAfterSpinup;

    /// <summary>Spin-up included.</summary>
    public int Cycles => _series.Cycles;

    public IReadOnlyList<double> Trace => _series.Trace;

    public bool IsLost => _lossWatch.IsLost;

    public void AddCycle(CycleErrors cycle)
    {
        _series.Add(cycle.Analysis);
        if (_series.CyclesAfterSpinup == 0)
            return;
        foreach (var (score, terms) in _sums)
        {
            if (score.OfCycle is { } termOf)
                terms.Add(termOf(cycle));
        }
    }

    public void AddAnalysis(Ensemble ensemble, Vector truth, CycleErrors cycle, double truthClipped)
    {
        _lossWatch.Add(_analyses++, truth, cycle);
        if (filter.Cycle <= setup.Spinup)
            return;
        var analysis = new Analysis
        {
            Number = _analysesAfterSpinup++,
            Filter = filter,
            Ensemble = ensemble,
            Weights = filter.Weights,
            Truth = truth,
            HasMembers = _hasMembers,
            IsLost = IsLost,
            TruthClipped = truthClipped,
        };
        foreach (var (score, terms) in _sums)
            score.OfAnalysis?.Invoke(analysis, terms);
    }

    /// <summary>The scores so far. One that has no term yet is null.</summary>
    public RunScores Summarise()
    {
        var means = _sums.Where(each => each.Terms.Count > 0).ToDictionary(
            each => each.Score.Name, each => (double?)each.Score.Mean(each.Terms.Sum, each.Terms.Count, setup));
        means[RunScores.RmseSeName] = _series.StandardError;
        return new(means.GetValueOrDefault);
    }

    /// <summary>The sums go by name, so a new score needs no new checkpoint format.</summary>
    public void SaveOrRestore(Archive archive)
    {
        _series.SaveOrRestore(archive, SavedOrRestored(archive, Cycles));
        SaveOrRestoreLosses(archive);
        Dictionary<string, RunningSum> saved = [];
        var count = SavedOrRestored(archive, _sums.Length);
        for (var i = 0; i < count; i++)
        {
            var (name, terms) = archive.IsRestoring ? ("", new RunningSum()) : (_sums[i].Score.Name, _sums[i].Terms);
            archive.SaveOrRestore(ref name);
            terms.Sum = archive.SavedOrRestored(terms.Sum);
            terms.Count = archive.SavedOrRestored(terms.Count);
            saved[name] = terms;
        }

        Adopt(saved);
    }

    /// <summary>Reads the five sums that checkpoint formats 1 and 2 have in fixed places.</summary>
    public Dictionary<string, RunningSum> ReadFormat1(Archive archive)
    {
        var cycles = SavedOrRestored(archive, 0);
        string[] names = ["rmse", "rmse_forecast", "rmse_smoothed", "spread", "iterations"];
        var count = Math.Max(0, cycles - setup.Spinup);
        var saved = names.ToDictionary(name => name, _ => new RunningSum { Sum = archive.SavedOrRestored(0.0), Count = count });
        _series.SaveOrRestore(archive, cycles);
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

    /// <summary>A score that the checkpoint lacks would miss the earlier cycles, so the run goes without it.</summary>
    public void Adopt(Dictionary<string, RunningSum> saved) => _sums =
        [.. from each in _sums where saved.ContainsKey(each.Score.Name) select (each.Score, saved[each.Score.Name])];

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
