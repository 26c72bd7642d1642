using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Input.Tables;
using EnSweep.Programs;
using EnSweep.Reporting.Figures;

namespace EnSweep.Assimilation;

/// <summary>The paths that <c>assimilate</c> is given.</summary>
internal sealed record AssimilationFiles(string Filter, string Observations, string Ensemble, string Folder);

/// <summary>One call of <c>assimilate</c>. Making it checks all the input; only <see cref="Run"/> writes.</summary>
internal sealed class AssimilationJob : IDisposable
{
    private readonly Stack<IDisposable> _resources = [];
    private readonly AssimilationFiles _files;
    private readonly int _threads;
    private readonly CancellationToken _stop;
    private readonly AnalysisFolder _folder;
    private readonly Assimilator _assimilator;
    private readonly MethodState _state;
    private AnalysisPlots? _plots;

    public AssimilationJob(AssimilationFiles files, ProgramCatalog programs, int threads, CancellationToken stop)
    {
        (_files, _threads, _stop, _folder) = (files, threads, stop, new AnalysisFolder(files.Folder));
        try
        {
            _folder.Check(files.Observations);
            var filter = new FilterFile(files.Filter, programs.Programs);
            var members = Open(files.Ensemble, new TableHints(filter.Width));
            var start = EnsembleFile.Read(members);
            Filter = filter.Complete(start, files.Ensemble);

            var host = NewHost(programs);
            var model = Shared(SystemBuilder.ModelOf(Filter, host), programs, start.Ensemble.Members);
            Setup = new Setup(filter, Filter, model, start, hints => Open(files.Observations, hints));
            Observations = Own(
                ObservationFile.Read(Setup.Choice, filter.Keys, start.Stamp.Clock, Setup.System.Steps, stop));
            Diagnosis = new Diagnosis(Filter, Setup, Observations, filter.Keys.RejectBeyond);
            var maker = new FilterMaker(Filter, host, model.InitialState, threads) { TwinAttempt = filter.Twin?.Attempt };
            _assimilator = new Assimilator(Filter, Setup, maker, Diagnosis);
            _state = new MethodState(Filter.Method.Name, Setup.System.Scales, _assimilator.FirstQ);
            var unprintable = FigureFont.WarningsOn([Filter.Method.Label, Setup.Start.VariableNames[Plotted]]);
            Doubts = [.. filter.Unused(Filter), .. members.Doubts, .. Observations.Doubts, .. unprintable];
            Notes = [.. members.Notes, .. Setup.Notes, .. Setup.Layout.Source.Notes, .. Resume(start, filter.Keys.TimeStep)];
        }
        catch
        {
            Dispose();
            stop.ThrowIfCancellationRequested();
            throw;
        }
    }

    public RunSpec Filter { get; }

    public Setup Setup { get; }

    public ObservationFile Observations { get; }

    public Diagnosis Diagnosis { get; }

    /// <summary>Choices that were made for the user.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>What in the input may not be as its author meant it.</summary>
    public IReadOnlyList<string> Doubts { get; }

    public long CyclesDone { get; private set; }

    /// <summary>The first row of the observations that has not been assimilated.</summary>
    public string PlaceReached => Observations.Locate(Observations.Cycles().Skip((int)CyclesDone).First().Row.Line);

    public string? Breakdown => _assimilator.Breakdown;

    /// <summary>Null without <c>estimate_q</c>.</summary>
    public (double First, double Now)? EstimateOfQ =>
        _assimilator.FirstQ is { } first ? (first, _assimilator.EstimatedQ!.Value) : null;

    public EnsembleFile Last => _assimilator.Last;

    public string EnsemblePath => _folder.EnsemblePath;

    /// <summary>The variable in the plot: the first that is observed.</summary>
    private int Plotted => Setup.Sensors.Min(sensor => sensor.Site) ?? 0;

    /// <summary>Writes the cycles that complete, also if it is stopped or the filter breaks down.</summary>
    public void Run(Action afterCycle)
    {
        var firstCycle = Last.Stamp.Cycle;
        using var estimates = Ahead(_assimilator.Run(Ahead(Observations.Cycles()), _stop)).GetEnumerator();
        if (!estimates.MoveNext())
            return;

        var names = Setup.Start.VariableNames;
        var plots = _plots = new AnalysisPlots(Filter.Method.Label, Plotted, names[Plotted], Observations.Count);
        IEnumerable<CycleEstimate> Watched()
        {
            do
            {
                CyclesDone++;
                plots.Add(estimates.Current);
                afterCycle();
                yield return estimates.Current;
            }
            while (estimates.MoveNext());
        }

        if (_folder.HoldsEnsemble(_files.Ensemble))
            _folder.KeepEarlier(firstCycle);
        _folder.WriteAnalysis(Watched(), names, Observations.TimesAreNumbers);
        _folder.WriteEarlier(_assimilator.Earlier, names);
        _state.Write(EnsemblePath, Last.Ensemble, _assimilator.State);
        _folder.WriteEnsemble(Last);
    }

    /// <summary>Draws the cycles that have completed, if any have.</summary>
    public void WritePlots()
    {
        if (_plots is not null)
            _folder.WritePlots(_plots, Diagnosis.Innovations.AreRelative);
    }

    public void Dispose()
    {
        while (_resources.TryPop(out var resource))
            resource.Dispose();
    }

    /// <summary>Takes up what an earlier call left besides the members, and notes what is lacking.</summary>
    private List<string> Resume(EnsembleFile start, TimeStep? step)
    {
        List<string> notes = [];
        var (path, stamp, method) = (_files.Ensemble, start.Stamp, Filter.Method.Name);
        if (stamp.HasState && !(_state.Read(path, start.Ensemble) is { } state && _assimilator.TryRestore(state)))
        {
            notes.Add($"{MethodState.PathBeside(path)} is absent, or belongs to another method, other settings or "
                + $"other members. So {method} starts afresh from the members alone.");
        }

        if (stamp.Cycle > 0 && step is not null && !(stamp.Clock.Time is { } time && step.Measures(time)))
            notes.Add($"{path} records no time like the rows', so the first is T = {Setup.System.Steps} steps on.");
        return notes;
    }

    /// <summary>With threads to spare, reading, filtering and writing overlap.</summary>
    private IEnumerable<T> Ahead<T>(IEnumerable<T> stage) =>
        _threads > 1 ? Relay.Ahead(stage, Setup.System.Model.Size) : stage;

    /// <summary>A user's model gets a copy of its program for each thread.</summary>
    private LoadedModel Shared(LoadedModel model, ProgramCatalog programs, int members)
    {
        if (_threads == 1 || ModelKind.Find(Filter.Get(Assumed.Model)) is not null)
            return model;
        var others = Enumerable.Range(1, Math.Min(_threads, members) - 1)
            .Select(_ => SystemBuilder.ModelOf(Filter, NewHost(programs)).Model);
        return model with { Model = new SharedModel([model.Model, .. others]) };
    }

    private IProgramHost NewHost(ProgramCatalog programs)
    {
        var host = Own(programs.NewHost());
        Own(_stop.Register(host.Dispose));
        return host;
    }

    private RowSource Open(string path, TableHints hints) =>
        ParquetSource.OrText(path, Own(TextFile.OpenSeekable(path)), hints, _stop);

    private T Own<T>(T resource)
        where T : IDisposable
    {
        _resources.Push(resource);
        return resource;
    }
}
