using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;
using EnSweep.Experiments.Twin;
using EnSweep.Input;
using EnSweep.Programs;
using Microsoft.Data.Sqlite;

namespace EnSweep.Storage.Ledgers;

/// <summary>Reads the truth about a results folder: its sweeps, attempts and checkpoints.</summary>
internal class Ledger : IStoredResults
{
    private const int ManyRows = 20_000;
    private const string SelectProgress = "SELECT run_id, attempt, cycles, cpu_seconds, trace, node FROM checkpoints";

    private readonly string _path;

    protected Ledger(string folder, LedgerAccess access)
    {
        _path = Path.Combine(folder, LedgerFormat.FileName);
        Database = new Database(_path, access);
    }

    protected Database Database { get; }

    public static bool ExistsIn(string folder) => File.Exists(Path.Combine(folder, LedgerFormat.FileName));

    /// <summary>Takes no lock, and works while another process writes.</summary>
    /// <exception cref="BadInputException">This is no results folder, or a newer release wrote it.</exception>
    public static Ledger OpenReadOnly(string folder)
    {
        var ledger = new Ledger(folder, LedgerAccess.ForReader(folder));
        try
        {
            return ExistsIn(folder) && ledger.ReadVersion() > 0 ? ledger : throw new BadInputException(
                $"{folder}: this is not a results folder. Name the one that holds {LedgerFormat.FileName}.");
        }
        catch
        {
            ledger.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Every attempt ever made in the folder, by run and number. The runs come without their matrices.
    /// </summary>
    public IReadOnlyList<Attempt> ReadAttempts() => Database.Query(
        "SELECT * FROM attempts ORDER BY run_id, attempt",
        row => AttemptOf(row, RunSpec.Decode(row.GetString(6)), ProgressOf(row)));

    /// <summary>What tables and reports need of them: no order and no traces, so that a million fit.</summary>
    /// <param name="engine">Leaves out those that another release computed.</param>
    public IReadOnlyList<Attempt> ReadResults(string? engine = null)
    {
        // The rows of the last read are old garbage by now. Left alone, the collector lets several copies pile up.
        if (Database.Query("SELECT max(rowid) FROM attempts", row => row.GetValue(0) as long?)[0] > ManyRows)
            GC.Collect();
        RunSpec? first = null;
        return Database.Query(
            "SELECT * FROM attempts WHERE engine = coalesce($1, engine)",
            row =>
            {
                var run = RunSpec.Decode(row.GetString(6));
                return AttemptOf(row, run.ShareWith(first ??= run), ProgressOf(row, trace: []));
            },
            engine);
    }

    public IReadOnlyList<Attempt> FindAttempts(string idPrefix) => Database.Query(
        "SELECT * FROM attempts WHERE run_id BETWEEN $1 AND $1 || 'g' ORDER BY run_id, attempt LIMIT $2",
        row => AttemptOf(row, RunSpec.Decode(row.GetString(6)), ProgressOf(row)),
        idPrefix,
        IStoredResults.MostFound);

    public IReadOnlyList<double> ReadTrace(Attempt attempt) => Database.Query(
        "SELECT trace FROM attempts WHERE run_id = $1 AND attempt = $2",
        row => LedgerFormat.Unpack(row.GetFieldValue<byte[]>(0)),
        attempt.Run.Id,
        attempt.Number).SingleOrDefault([]);

    public NoiseMatrix ReadMatrix(string name, string hash) => Database.Query(
        "SELECT numbers FROM matrices WHERE hash = $1",
        row => NoiseMatrix.FromBytes(row.GetFieldValue<byte[]>(0)),
        hash).Single();

    /// <summary>The runs that have an attempt or a checkpoint.</summary>
    public HashSet<string> ReadRunIds() => [.. Database.Query(
        "SELECT run_id FROM attempts UNION ALL SELECT run_id FROM checkpoints", row => row.GetString(0))];

    public RunHistory ReadHistory(RunSpec run) => new(
        run,
        Database.Query(
            "SELECT * FROM attempts WHERE run_id = $1 ORDER BY attempt",
            row => AttemptOf(row, run, ProgressOf(row)),
            run.Id),
        Database.Query($"{SelectProgress} WHERE run_id = $1", ProgressOf, run.Id).SingleOrDefault());

    public Sweep? ReadLatestSweep() => ReadLatestSubmission()?.Sweep;

    public Submission? ReadLatestSubmission() => ReadSubmissions("ORDER BY id DESC LIMIT 1").SingleOrDefault();

    /// <summary>The sweeps still to be finished, oldest first.</summary>
    public IReadOnlyList<Sweep> ReadOpenSweeps() =>
        ReadSubmissions("WHERE state = 'open' ORDER BY id").ConvertAll(submission => submission.Sweep);

    /// <summary>How far each checkpoint has come, by run.</summary>
    public Dictionary<string, Progress> ReadProgress() =>
        Database.Query(SelectProgress, row => KeyValuePair.Create(row.GetString(0), ProgressOf(row))).ToDictionary();

    public Checkpoint? ReadCheckpoint(string runId) => Database.Query(
        "SELECT * FROM checkpoints WHERE run_id = $1",
        row => new Checkpoint(runId, ProgressOf(row), row.GetFieldValue<byte[]>(6)),
        runId).SingleOrDefault();

    /// <summary>The programs that computed the folder's results. Format 1 did not record them.</summary>
    public List<Origin> ReadOrigins() => ReadVersion() < 2 ? [] : Database.Query(
        "SELECT * FROM origins",
        row => new Origin(new(new(RoleOf(row, 0), row.GetString(1)), row.GetString(2)), row.GetString(3)));

    public virtual void Dispose() => Database.Dispose();

    /// <summary>Zero for a file that has no tables yet.</summary>
    protected int ReadVersion()
    {
        var version = Database.Query("PRAGMA user_version", row => row.GetInt32(0))[0];
        return version <= LedgerFormat.Version ? version : throw new BadInputException(
            $"{_path}: a newer release wrote this ledger (format {version}). Upgrade ensweep to open it.");
    }

    private static Attempt AttemptOf(SqliteDataReader row, RunSpec run, Progress progress) => new(
        run,
        progress,
        Enum.Parse<AttemptStatus>(row.GetString(7), ignoreCase: true),
        row.GetValue(8) as string,
        row.IsDBNull(10) ? null : StatisticsOf(row),
        string.Intern(row.GetString(9)));

    private static Progress ProgressOf(SqliteDataReader row) =>
        ProgressOf(row, LedgerFormat.Unpack(row.GetFieldValue<byte[]>(4)));

    private static Progress ProgressOf(SqliteDataReader row, double[] trace) =>
        new(row.GetInt32(1), row.GetInt32(2), row.GetDouble(3), trace, string.Intern(row.GetString(5)));

    private static RunStatistics StatisticsOf(SqliteDataReader row) =>
        new(row.GetDouble(10), Real(row, 11), row.GetDouble(12), Real(row, 13), row.GetDouble(14), row.GetDouble(15))
        {
            Crps = Real(row, 16),
            Lost = Real(row, 17),
            EstimatedQ = Real(row, 18),
        };

    /// <summary>Null too where an older format, which a reader leaves as it is, lacks the column.</summary>
    private static double? Real(SqliteDataReader row, int column) =>
        column < row.FieldCount ? row.GetValue(column) as double? : null;

    private static Role RoleOf(SqliteDataReader row, int column) =>
        Enum.Parse<Role>(row.GetString(column), ignoreCase: true);

    /// <summary>Format 1 has only the first four columns.</summary>
    private static ProgramIdentity ProgramOf(SqliteDataReader row)
    {
        var program = new ProgramIdentity(row.GetString(1), row.GetString(2), row.GetInt32(3));
        return row.FieldCount == 4 ? program : program with
        {
            Role = RoleOf(row, 4),
            Parameters = LedgerFormat.UnpackParameters(row.GetString(5)),
            Command = row.GetString(6),
            Disparity = Real(row, 7),
        };
    }

    private List<Submission> ReadSubmissions(string selection) => Database.InTransaction(() => Database.Query(
        $"SELECT * FROM sweeps {selection}",
        row => new Submission(
            SweepOf(row.GetInt64(0), row.GetString(1)),
            Enum.Parse<SubmissionState>(row.GetString(2), ignoreCase: true),
            new Tally(row.GetInt32(3), row.GetInt32(4), row.GetInt32(5), row.GetInt32(6), row.GetInt32(7)))));

    private Sweep SweepOf(long id, string yaml)
    {
        var matrices = Database.Query(
            "SELECT name, numbers FROM sweep_matrices JOIN matrices USING (hash) WHERE sweep = $1",
            row => KeyValuePair.Create(row.GetString(0), NoiseMatrix.FromBytes(row.GetFieldValue<byte[]>(1))),
            id);
        var programs = Database.Query("SELECT * FROM sweep_models WHERE sweep = $1", ProgramOf, id);
        return SweepReader.Read(yaml, _path, matrices.ToDictionary()).Bind(programs);
    }
}
