using System.Data.Common;
using DuckDB.NET.Data;
using EnSweep.Input;

namespace EnSweep.Results.Tables;

/// <summary>A DuckDB in memory, with a folder's Parquet files as the views <c>runs</c> and <c>best</c>.</summary>
internal static class ResultsDatabase
{
    private const string Offline = """
        set autoinstall_known_extensions = false;
        set autoload_known_extensions = false;
        set custom_extension_repository = '/ensweep-installs-no-extensions';
        """;

    /// <summary>Runs the statements, and hands each result that has columns to <paramref name="read"/>.</summary>
    /// <exception cref="BadInputException">The folder has no tables, or DuckDB refuses the SQL.</exception>
    public static void Query(string folder, string sql, Action<DbDataReader> read, CancellationToken stop = default)
    {
        if (string.IsNullOrWhiteSpace(sql.Replace(';', ' ')))
            throw new BadInputException("The SQL is empty. Try \"select * from best\".");

        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = Offline + View(folder, Publisher.RunsFile) + View(folder, Publisher.BestFile);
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

    // Without hive_partitioning = false, a folder named q=0.1 would overwrite the column q.
    private static string View(string folder, string file)
    {
        var path = Path.Combine(folder, file);
        if (!File.Exists(path))
            throw new BadInputException($"{folder}: there is no {file} here. Give a sweep's results folder.");
        var quoted = PathPattern.Of(Path.GetFullPath(path)).Replace("'", "''", StringComparison.Ordinal);
        var source = $"read_parquet('{quoted}', hive_partitioning = false)";
        return $"create view {Path.GetFileNameWithoutExtension(file)} as from {source};";
    }
}
