using System.Text.RegularExpressions;
using DuckDB.NET.Data;
using EnSweep.Experiments.Scoring;
using EnSweep.Storage.Tables;
using Parquet.Schema;

namespace EnSweep.Storage.Queries;

/// <summary>A DuckDB in memory, with folders' tables as the views <c>runs</c>, <c>best</c> and <c>ranks</c>.</summary>
public static partial class ResultsDatabase
{
    private static readonly string[] AddedToBest =
        ["run_id", "rmse_forecast", "rmse_smoothed", "iterations", "cpu_seconds", "q_estimated"];

    /// <summary>Runs the statements, and hands each result that has columns to <paramref name="read"/>.</summary>
    /// <exception cref="BadInputException">A folder has no tables, or DuckDB refuses the SQL.</exception>
    public static void Query(
        IReadOnlyList<string> folders, string sql, Action<QueryResult> read, CancellationToken stop = default)
    {
        if (string.IsNullOrWhiteSpace(sql.Replace(';', ' ')))
            throw new BadInputException("The SQL is empty. Try \"select * from best\".");

        // A lone folder has no column `folder`, unless the SQL is written for any number of folders.
        var isNamed = folders.Count > 1 || sql.Contains("folder", StringComparison.OrdinalIgnoreCase);
        using var connection = DuckDb.Open();
        using var command = connection.CreateCommand();
        var ranked = folders.Where(folder => File.Exists(Path.Combine(folder, FolderFiles.Ranks)));
        command.CommandText =
            View(folders, FolderFiles.Runs, TableLayouts.Runs([], Score.All, Tune.Default).Fields, isNamed)
            + View(folders, FolderFiles.Best, TableLayouts.Best([], Score.All).Fields, isNamed)
            + View(ranked, FolderFiles.Ranks, TableLayouts.Ranks().Fields, isNamed);
        using var interrupt = stop.Register(command.Cancel);
        try
        {
            command.ExecuteNonQuery();
            foreach (var statement in Statement().Matches(sql).Where(match => match.Groups["code"].Success))
            {
                stop.ThrowIfCancellationRequested();
                using var result = Run(command, statement.Value);
                if (result.Columns.Count > 0)
                    read(result);
            }
        }
        catch (Exception e) when (e is DuckDBException or InvalidOperationException)
        {
            stop.ThrowIfCancellationRequested();
            throw new BadInputException(e.Message);
        }
    }

    /// <summary>
    /// Release 0.2.0 had some columns in <c>runs</c> alone, so a join written for it names them without their table.
    /// If that is ambiguous now, they are taken out of <c>best</c> again.
    /// </summary>
    private static QueryResult Run(DuckDBCommand command, string statement)
    {
        try
        {
            return new QueryResult(command, statement);
        }
        catch (DuckDBException e) when (
            AddedToBest.Any(name => e.Message.Contains($"Ambiguous reference to column name \"{name}\"")))
        {
            command.CommandText = "create or replace temp view best as "
                + $"select * exclude ({string.Join(", ", AddedToBest)}) from memory.main.best";
            command.ExecuteNonQuery();
            return new QueryResult(command, statement);
        }
    }

    /// <summary>All up to a semicolon that is in no comment, string or quoted name.</summary>
    [GeneratedRegex(
        """
        (?> \s | --[^\n]* | /\* .*? \*/
          | (?<code> \b[eE]'(\\.|''|[^'\\])*' | '[^']*' | "[^"]*" | (?<tag>\$\w*\$) .*? \k<tag> | [^;] ))+
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex Statement();

    /// <summary>An empty part with today's columns gives null for those that an old folder lacks.</summary>
    private static string View(IEnumerable<string> folders, string file, IEnumerable<DataField> columns, bool isNamed)
    {
        var parts = folders.Select(Path.TrimEndingDirectorySeparator)
            .DistinctBy(folder => Path.GetFullPath(Path.Combine(folder, file)))
            .Select(folder =>
                $"select {(isNamed ? $"{DuckDb.Literal(folder)} as folder, " : "")}* from {Read(folder, file)}")
            .Append($"select {string.Join(", ", columns.Select(NullOf))} where false");
        return $"create view {Path.GetFileNameWithoutExtension(file)} as {string.Join(" union all by name ", parts)};";
    }

    private static string NullOf(DataField column) => Type.GetTypeCode(column.ClrType) switch
    {
        TypeCode.Int32 => "null::integer",
        TypeCode.Int64 => "null::bigint",
        TypeCode.Double => "null::double",
        TypeCode.Boolean => "null::boolean",
        _ => "null::varchar",
    } + $" as \"{column.Name}\"";

    private static string Read(string folder, string file)
    {
        var path = Path.Combine(folder, file);
        if (!File.Exists(path))
            throw new BadInputException($"{folder}: there is no {file} here. Give a sweep's results folder.");

        // With Hive partitioning, a folder named q=0.1 would overwrite the column q.
        return $"read_parquet({DuckDb.Literal(PathPattern.Of(Path.GetFullPath(path)))}, hive_partitioning = false)";
    }
}
