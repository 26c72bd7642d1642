using EnSweep.Experiments;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;
using EnSweep.Storage.Ledgers;
using EnSweep.Storage.Tables;

namespace EnSweep.Storage;

/// <summary>A folder's results, from its ledger or, in a download, from its tables.</summary>
internal interface IStoredResults : IDisposable
{
    /// <summary>More than one run can have.</summary>
    const int MostFound = Limits.Restarts + 2;

    /// <exception cref="BadInputException">This is no results folder, or a newer release wrote it.</exception>
    static IStoredResults Open(string folder) =>
        ExistIn(folder) && !Ledger.ExistsIn(folder) ? new Download(folder) : Ledger.OpenReadOnly(folder);

    static bool ExistIn(string folder) =>
        Ledger.ExistsIn(folder) || File.Exists(Path.Combine(folder, FolderFiles.Runs));

    Sweep? ReadLatestSweep();

    IReadOnlyList<Attempt> ReadResults(string? engine = null);

    /// <summary>Up to <see cref="MostFound"/>, by run and number. The runs come without their matrices.</summary>
    /// <param name="idPrefix">Hexadecimal digits in lower case, with which a run's id starts.</param>
    IReadOnlyList<Attempt> FindAttempts(string idPrefix);

    /// <summary>Of a completed attempt. A download has only its winners', and gives the others an empty one.</summary>
    IReadOnlyList<double> ReadTrace(Attempt attempt);

    /// <summary>The numbers of a stored run's noise file.</summary>
    NoiseMatrix ReadMatrix(string name, string hash);
}
