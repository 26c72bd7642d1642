using System.Buffers.Binary;

namespace EnSweep.Results.Storage;

/// <summary>The ledger's tables, as docs/architecture.md describes them. Every later release must read them.</summary>
internal static class LedgerFormat
{
    public const string FileName = "ledger.sqlite";

    /// <summary>Stored as SQLite's <c>user_version</c>.</summary>
    public const int Version = 1;

    public const string Tables = """
        CREATE TABLE sweeps (
            id INTEGER PRIMARY KEY AUTOINCREMENT, yaml TEXT NOT NULL, state TEXT NOT NULL,
            runs INTEGER NOT NULL DEFAULT 0, done INTEGER NOT NULL DEFAULT 0, diverged INTEGER NOT NULL DEFAULT 0,
            failed INTEGER NOT NULL DEFAULT 0, pruned INTEGER NOT NULL DEFAULT 0);
        CREATE TABLE sweep_models (
            sweep INTEGER NOT NULL REFERENCES sweeps ON DELETE CASCADE,
            name TEXT NOT NULL, version TEXT NOT NULL, size INTEGER NOT NULL);
        CREATE TABLE sweep_matrices (
            sweep INTEGER NOT NULL REFERENCES sweeps ON DELETE CASCADE, name TEXT NOT NULL, hash TEXT NOT NULL);
        CREATE TABLE matrices (hash TEXT PRIMARY KEY, numbers BLOB NOT NULL);
        CREATE TABLE attempts (
            run_id TEXT NOT NULL, attempt INTEGER NOT NULL, cycles INTEGER NOT NULL, cpu_seconds REAL NOT NULL,
            trace BLOB NOT NULL, node TEXT NOT NULL, run TEXT NOT NULL, status TEXT NOT NULL, reason TEXT,
            engine TEXT NOT NULL, rmse REAL, rmse_se REAL, rmse_forecast REAL, rmse_smoothed REAL, spread REAL,
            iterations REAL, PRIMARY KEY (run_id, attempt));
        CREATE TABLE checkpoints (
            run_id TEXT PRIMARY KEY, attempt INTEGER NOT NULL, cycles INTEGER NOT NULL, cpu_seconds REAL NOT NULL,
            trace BLOB NOT NULL, node TEXT NOT NULL, state BLOB NOT NULL);
        """;

    public static string Word<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    public static byte[] Pack(IReadOnlyList<double> values)
    {
        var bytes = new byte[values.Count * sizeof(double)];
        for (var i = 0; i < values.Count; i++)
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(i * sizeof(double)), values[i]);
        return bytes;
    }

    public static double[] Unpack(ReadOnlySpan<byte> bytes)
    {
        var values = new double[bytes.Length / sizeof(double)];
        for (var i = 0; i < values.Length; i++)
            values[i] = BinaryPrimitives.ReadDoubleLittleEndian(bytes[(i * sizeof(double))..]);
        return values;
    }
}
