using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Scoring;

/// <summary>Sums each <see cref="Score"/> of a run through its twin experiment.</summary>
internal sealed partial class ScoreKeeper
{
    private readonly TwinSetup _setup;
    private readonly Filter _filter;
    private readonly NatureRun _nature;
    private readonly Ensemble _ensemble;
    private readonly RmseSeries _rmse;
    private readonly LossDetector _lossWatch;
    private readonly Innovations _innovations;
    private readonly LeadForecast? _leads;
    private readonly RankHistogram? _ranks;
    private readonly bool _hasMembers;

    /// <summary>Room for the analysis mean, if a score needs each variable's error or an estimated parameter.</summary>
    private readonly double[] _mean;

    private ScoreSeries[] _series;
    private ScoreSeries? _traced;
    private int _analyses, _analysesAfterSpinup;

    /// <param name="setup">The experiment.</param>
    /// <param name="filter">Its filter.</param>
    /// <param name="nature">Its truth and observations.</param>
    /// <param name="ensemble">The members, which the filter changes in place.</param>
    public ScoreKeeper(TwinSetup setup, Filter filter, NatureRun nature, Ensemble ensemble)
    {
        var request = setup.Request;
        _setup = setup;
        _filter = filter;
        _nature = nature;
        _ensemble = ensemble;
        _rmse = new RmseSeries(setup.Cycles, setup.Spinup);
        _lossWatch = new LossDetector(nature.Truth.Length);
        _innovations = new Innovations(setup, filter, nature);
        _hasMembers = setup.Options.Kind.Supports.HasFlag(SupportedOptions.Members);
        _leads = request.Leads.Count > 0 ? new LeadForecast(setup, ensemble, nature.Scales) : null;
        _ranks = request.Ranks ? new RankHistogram(_hasMembers ? ensemble.Members : null) : null;
        _mean = request.Groups.Count > 0 || request.Observed || setup.Unknowns.Count > 0
            ? new double[ensemble.Variables]
            : [];
        _series =
        [
            .. from score in Score.All.Concat(setup.AddedScores)
               where score.IsTimeMean && score.AppliesTo(setup, filter)
               select new ScoreSeries(score, setup),
        ];
        StartTrace(setup.TunedScore);
    }

    /// <summary>Spin-up included.</summary>
    public int Cycles => _rmse.Cycles;

    public IReadOnlyList<double> Trace => _traced?.Trace!.Means ?? _rmse.Trace;

    /// <summary>What <see cref="Trace"/> is of, as <see cref="Progress.Traced"/> says it.</summary>
    public string? Traced { get; private set; }

    public bool IsLost => _lossWatch.IsLost;

    /// <summary>Call it when the truth has passed through this cycle, which counts from 0.</summary>
    public void AddTruth(long cycle) => _leads?.Advance(cycle, _nature.Truth.Values);

    public void AddCycle(CycleErrors cycle)
    {
        _rmse.Add(cycle.Analysis);
        var endsBatch = _rmse.EndsBatch;
        foreach (var series in _series)
        {
            series.Add(cycle, isSpinup: _rmse.CyclesAfterSpinup == 0);
            if (endsBatch)
                series.CloseBatch();
        }

        if (Cycles % TwinExperiment.TraceBlock == 0)
            _traced?.Trace!.CloseBlock(_traced.Score, _setup);
    }

    /// <param name="states">The members without any estimated parameters.</param>
    /// <param name="cycle">The errors of the analysis.</param>
    /// <param name="cycles">The cycles since the last analysis.</param>
    /// <param name="modelSteps">The steps of members that the filter took in them.</param>
    public void AddAnalysis(Ensemble states, CycleErrors cycle, int cycles, long modelSteps)
    {
        var truth = _nature.Scales.Divide(_nature.Truth);
        var isSpinup = _filter.Cycle <= _setup.Spinup;
        _lossWatch.Add(_analyses++, truth, cycle);
        if (!isSpinup || _traced is not null)
        {
            var analysis = new Analysis
            {
                Number = isSpinup ? _analyses : _analysesAfterSpinup++,
                Filter = _filter,
                Ensemble = _nature.Scales.Divide(states),
                Weights = _filter.Weights,
                Truth = truth,
                HasMembers = _hasMembers,
                IsLost = IsLost,
                TruthClipped = _nature.ClippedShare,
                Cycles = cycles,
                ModelSteps = modelSteps,
                Errors = _mean.Length > 0 ? ErrorsOfMean() : [],
                Parameters = _mean.AsSpan(^_setup.Unknowns.Count..),
                Unknowns = _setup.Unknowns,
                Innovations = _innovations,
                Leads = _leads,
            };
            foreach (var series in _series)
                series.Add(analysis, isSpinup);
        }

        if (!isSpinup)
            _ranks?.Add(_ensemble, _filter.Weights, _nature.Truth.Values);
        _leads?.RestartIfOver(_filter.Weights);
    }

    /// <summary>The scores so far. One that has no term yet is null.</summary>
    public RunScores Summarise()
    {
        Dictionary<string, double?> values = [];
        foreach (var series in _series)
        {
            values[series.Score.Name] = series.Mean;
            values[series.Score.ErrorName] = series.StandardError();
        }

        values[Score.Rmse.ErrorName] = _rmse.StandardError;
        return new(values.GetValueOrDefault, values.Keys) { RankCounts = _ranks?.Counts.ToArray() };
    }

    /// <summary>The RMSE has a trace anyway, and stands in for a score that does not apply to the run.</summary>
    private void StartTrace(string? name)
    {
        _traced?.Trace = null;
        _traced = Array.Find(_series, series => series.Score.Name == name);
        _traced?.Trace = new ScoreTrace();
        _tunedScore = name;
        Traced = name is null || _traced is not null ? name : Progress.RmseInPlaceOf(name);
    }

    private ReadOnlySpan<double> ErrorsOfMean()
    {
        var truth = _nature.Truth;
        _filter.GetAnalysisMean(_mean);
        for (var i = 0; i < truth.Length; i++)
            _mean[i] = (_mean[i] - truth[i]) / _nature.Scales[i];
        return _mean.AsSpan(0, truth.Length);
    }
}
