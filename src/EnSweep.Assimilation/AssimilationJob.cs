using EnSweep.Experiments.Runs;
using EnSweep.Input;
using EnSweep.Input.Tables;
using EnSweep.Programs;

namespace EnSweep.Assimilation;

/// <summary>The paths that <c>assimilate</c> is given.</summary>
internal sealed record AssimilationFiles(string Filter, string Observations, string Ensemble, string Folder);

/// <summary>One call of <c>assimilate</c>. Making it checks all the input; only <see cref="Run"/> writes.</summary>
internal sealed class AssimilationJob : IDisposable
{
    private readonly Stack<IDisposable> _resources = [];
    private readonly AssimilationFiles _files;
    private readonly CancellationToken _stop;
    private readonly AnalysisFolder _folder;
    private readonly Assimilator _assimilator;
    private readonly RowSource _observationRows;

    public AssimilationJob(AssimilationFiles files, ProgramCatalog models, CancellationToken stop)
    {
        (_files, _stop, _folder) = (files, stop, new AnalysisFolder(files.Folder));
        try
        {
            _folder.Check(files.Observations);
            var filter = new FilterFile(files.Filter, models.Programs);
            var members = Open(files.Ensemble, filter.Width);
            var start = EnsembleFile.Read(members, filter.Width);
            Filter = filter.Complete(start.Ensemble.Members, start.Ensemble.Variables, files.Ensemble);

            var host = Own(models.NewHost());
            Own(stop.Register(host.Dispose));
            _assimilator = new Assimilator(Filter, SystemBuilder.ModelOf(Filter, host), start);
            _observationRows = Open(files.Observations, _assimilator.Width);
            Observations = new ObservationFile(_observationRows, _assimilator.Width, stop);
            if (start.Names is { } names)
                Observations.CheckOrder([.. _assimilator.Sites.Select(site => names[site])]);
            string?[] doubts =
                [.. filter.Unused(Filter), members.Doubt, _observationRows.Doubt, .. Observations.Doubts()];
            Doubts = [.. doubts.OfType<string>()];
        }
        catch
        {
            Dispose();
            stop.ThrowIfCancellationRequested();
            throw;
        }
    }

    public RunSpec Filter { get; }

    public ObservationFile Observations { get; }

    /// <summary>What in the input may not be as its author meant it.</summary>
    public IReadOnlyList<string> Doubts { get; }

    public long CyclesDone { get; private set; }

    /// <summary>The first row of the observations that has not been assimilated.</summary>
    public string PlaceReached => _observationRows.Locate(Observations.Rows().Skip((int)CyclesDone).First().Source);

    public Innovations Innovations => _assimilator.Innovations;

    public string? Breakdown => _assimilator.Breakdown;

    public EnsembleFile Last => _assimilator.Last;

    public string EnsemblePath => _folder.EnsemblePath;

    /// <summary>Writes the cycles that complete, also if it is stopped or the filter breaks down.</summary>
    public void Run(Action afterCycle)
    {
        var firstCycle = Last.Cycle;
        using var estimates = _assimilator.Run(Observations.Rows(), _stop).GetEnumerator();
        if (!estimates.MoveNext())
            return;

        var name = Filter.Method.Label;
        var plots = new AnalysisPlots(name, _assimilator.Sites.FirstOrDefault(), Observations.Cycles);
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
        _folder.WriteAnalysis(Watched(), Observations.TimesAreNumbers);
        _folder.WriteEnsemble(Last);
        _folder.WritePlots(plots);
    }

    public void Dispose()
    {
        while (_resources.TryPop(out var resource))
            resource.Dispose();
    }

    private RowSource Open(string path, ExpectedWidth? width) =>
        ParquetSource.OrText(path, Own(TextFile.OpenSeekable(path)), width);

    private T Own<T>(T resource)
        where T : IDisposable
    {
        _resources.Push(resource);
        return resource;
    }
}
