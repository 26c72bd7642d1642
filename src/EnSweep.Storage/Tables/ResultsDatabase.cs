using System.Data.Common;
using DuckDB.NET.Data;
using EnSweep.Input;

namespace EnSweep.Storage.Tables;

/// <summary>A DuckDB in memory, with folders' Parquet files as the views <c>runs</c> and <c>best</c>.</summary>
internal static class ResultsDatabase
{
    private const string Offline = """
        set autoinstall_known_extensions = false;
        set autoload_known_extensions = false;
        set custom_extension_repository = '/ensweep-installs-no-extensions';
        """;

    /// <summary>Runs the statements, and hands each result that has columns to <paramref name="read"/>.</summary>
    /// <exception cref="BadInputException">A folder has no tables, or DuckDB refuses the SQL.</exception>
    public static void Query(
        IReadOnlyList<string> folders, string sql, Action<DbDataReader> read, CancellationToken stop = default)
    {
        if (string.IsNullOrWhiteSpace(sql.Replace(';', ' ')))
            throw new BadInputException("The SQL is empty. Try \"select * from best\".");

        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();

        // A lone folder has the columns of its files, unless the SQL is written for any number of folders.
        var isNamed = folders.Count > 1 || sql.Contains("folder", StringComparison.OrdinalIgnoreCase);
        command.CommandText =
            Offline + View(folders, FolderFiles.Runs, isNamed) + View(folders, FolderFiles.Best, isNamed);
        command.ExecuteNonQuery();

        command.CommandText = sql;
        using var interrupt = stop.Register(command.Cancel);
        try
        {
            using var reader = command.ExecuteReader();
            do
            {
                if (reader.FieldCount > 0)
                    read(reader);
            }
            while (reader.NextResult());
        }
        catch (Exception e) when (e is DuckDBException or InvalidOperationException)
        {
            stop.ThrowIfCancellationRequested();
            throw new BadInputException(e.Message);
        }
    }

    private static string View(IEnumerable<string> folders, string file, bool isNamed)
    {
        var parts = folders.Select(Path.TrimEndingDirectorySeparator)
            .DistinctBy(folder => Path.GetFullPath(Path.Combine(folder, file)))
            .Select(folder => $"select {(isNamed ? $"{Literal(folder)} as folder, " : "")}* from {Read(folder, file)}");
        return $"create view {Path.GetFileNameWithoutExtension(file)} as {string.Join(" union all by name ", parts)};";
    }

    // Without hive_partitioning = false, a folder named q=0.1 would overwrite the column q.
    private static string Read(string folder, string file)
    {
        var path = Path.Combine(folder, file);
        if (!File.Exists(path))
            throw new BadInputException($"{folder}: there is no {file} here. Give a sweep's results folder.");
        return $"read_parquet({Literal(PathPattern.Of(Path.GetFullPath(path)))}, hive_partitioning = false)";
    }

    private static string Literal(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";
}
