using EnSweep.Reporting.Figures;
using EnSweep.Storage;
using EnSweep.Storage.Tables;

namespace EnSweep.Assimilation;

/// <summary>The files that <c>assimilate</c> writes. Each appears whole or not at all.</summary>
internal sealed class AnalysisFolder(string folder)
{
    private const string Analysis = "analysis.parquet";
    private const string Earlier = "earlier.parquet";
    private const string Ensemble = "ensemble.csv";

    /// <summary>Small groups let the garbage collector free their cycles early, which keeps memory constant.</summary>
    private const int RowsPerGroup = 10_000;

    public string EnsemblePath => PathOf(Ensemble);

    public bool HoldsEnsemble(string input) => Resolve(input) == Resolve(EnsemblePath);

    /// <summary>Refuses a folder that cannot be one, or whose files would replace the observations.</summary>
    public void Check(string observations)
    {
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new BadInputException(
                $"--out {Wording.Quote(folder)}: this is not a folder. Name a folder, new or old.");
        }

        string[] written = [Analysis, Earlier, Ensemble];
        if (File.Exists(observations) && written.Any(name => Resolve(observations) == Resolve(PathOf(name))))
            throw new BadInputException($"{observations}: the results would replace this file. Choose another --out.");
    }

    /// <summary>
    /// Copies the ensemble and analysis that a call goes on from to names with their last cycle in them.
    /// </summary>
    public void KeepEarlier(long cycle)
    {
        string[] names = [Analysis, Earlier, Ensemble, MethodState.PathBeside(Ensemble)];
        foreach (var name in names.Where(name => File.Exists(PathOf(name))))
        {
            using var earlier = File.OpenRead(PathOf(name));
            AtomicFile.Write(PathOf(name.Replace(".", $"-{cycle}.", StringComparison.Ordinal)), earlier.CopyTo);
        }
    }

    /// <summary>
    /// The type of <c>time</c> follows the observations; those of <c>time_text</c> and <c>time_number</c> never change.
    /// </summary>
    public void WriteAnalysis(IEnumerable<CycleEstimate> estimates, IReadOnlyList<string> names, bool timesAreNumbers)
    {
        var layout = new ParquetLayout<(CycleEstimate Estimate, int Variable)>(RowsPerGroup)
            .Whole("cycle", row => checked((int)row.Estimate.Cycle));
        layout = timesAreNumbers
            ? layout.Real("time", row => row.Estimate.Row.Label is { } time ? CellText.Number(time) : null)
            : layout.Text("time", row => row.Estimate.Row.Label);
        layout
            .Whole("variable", row => row.Variable + 1)
            .Real("observation", row => row.Estimate.Observation[row.Variable])
            .Real("forecast", row => row.Estimate.Forecast[row.Variable])
            .Real("analysis", row => row.Estimate.Analysis[row.Variable])
            .Real("smoothed", row => row.Estimate.Smoothed?.Mean[row.Variable])
            .Real("spread", row => row.Estimate.Spread[row.Variable])
            .Text("name", row => names[row.Variable])
            .Text("time_text", row => row.Estimate.Row.Text)
            .Real("time_number", row => (double?)row.Estimate.Row.Time?.Number)
            .Whole("smoothed_lag", row => row.Estimate.Smoothed?.Lag)
            .Real("q_estimated", row => row.Estimate.Q)
            .Write(
                PathOf(Analysis), estimates.SelectMany(estimate => estimate.Analysis.Select((_, i) => (estimate, i))));
    }

    /// <summary>Writes the new estimates of earlier cycles. Leaves no file if there are none.</summary>
    public void WriteEarlier(IReadOnlyCollection<SmoothedEstimate> estimates, IReadOnlyList<string> names)
    {
        if (estimates.Count == 0)
        {
            File.Delete(PathOf(Earlier));
            return;
        }

        new ParquetLayout<(SmoothedEstimate Estimate, int Variable)>()
            .Whole("cycle", row => checked((int)row.Estimate.Cycle))
            .Whole("variable", row => row.Variable + 1)
            .Text("name", row => names[row.Variable])
            .Real("smoothed", row => row.Estimate.Mean[row.Variable])
            .Whole("smoothed_lag", row => row.Estimate.Lag)
            .Write(PathOf(Earlier), estimates.SelectMany(estimate => names.Select((_, i) => (estimate, i))));
    }

    public void WriteEnsemble(EnsembleFile last) => AtomicFile.Write(EnsemblePath, last.Write);

    public void WritePlots(AnalysisPlots plots, bool areRelative)
    {
        plots.Estimates().Save(PathOf("analysis"));
        plots.Innovations(areRelative).Save(PathOf("innovations"));
        foreach (var extension in Picture.Extensions)
            File.Delete(PathOf("q" + extension));
        plots.EstimateOfQ()?.Save(PathOf("q"));
        foreach (var (stem, picture) in plots.EstimatesOfParameters())
            picture.Save(PathOf(stem));
    }

    private string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>Resolves the symbolic links in a path and in its folders.</summary>
    private static string Resolve(string path)
    {
        var file = new FileInfo(Path.GetFullPath(path));
        return file.LinkTarget is not null ? Resolve(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName)
            : file.DirectoryName is { } parent ? Path.Combine(Resolve(parent), file.Name)
            : file.FullName;
    }
}
