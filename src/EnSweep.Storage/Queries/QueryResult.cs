using System.Data.Common;
using System.Numerics;
using System.Text.RegularExpressions;
using DuckDB.NET.Data;
using EnSweep.Storage.Tables;

namespace EnSweep.Storage.Queries;

/// <summary>
/// The rows of one SQL statement. .NET has no type for some of DuckDB's values, such as a union, an infinite date or an
/// interval of months. So a query also selects DuckDB's own text for each column that could hold one.
/// </summary>
public sealed partial class QueryResult : IDisposable
{
    private readonly DbDataReader _reader;

    /// <summary>For each column, the index of its text in the reader, if it has one.</summary>
    private readonly Dictionary<int, int> _textColumns = [];

    /// <summary>Runs the statement.</summary>
    public QueryResult(DuckDBCommand command, string statement)
    {
        var described = Describe(command, statement);
        List<string> selected =
            [.. described.Select((column, i) => $"#{i + 1}{(OnlyAsText().IsMatch(column.Type) ? "::varchar" : "")}")];
        for (var i = 0; i < described.Count; i++)
        {
            if (AlwaysReadable().IsMatch(described[i].Type))
                continue;
            _textColumns[i] = selected.Count;
            selected.Add($"#{i + 1}::varchar");
        }

        var isAsWritten = _textColumns.Count == 0;
        command.CommandText =
            isAsWritten ? statement : $"select {string.Join(", ", selected)} from query({DuckDb.Literal(statement)})";
        _reader = command.ExecuteReader();
        Columns =
        [
            .. Enumerable.Range(0, _reader.FieldCount - _textColumns.Count).Select(i => new TextColumn(
                isAsWritten ? _reader.GetName(i) : described[i].Name, IsNumber(_reader.GetFieldType(i)))),
        ];
    }

    public IReadOnlyList<TextColumn> Columns { get; }

    /// <summary>They can be read once.</summary>
    public IEnumerable<object?[]> Rows()
    {
        var readers = Enumerable.Range(0, Columns.Count).Select(ReaderOf).ToArray();
        while (_reader.Read())
            yield return [.. readers.Select((read, column) => ValueOf(column, read))];
    }

    public void Dispose() => _reader.Dispose();

    /// <summary>The columns that a query will give, without running it. None for any other statement.</summary>
    private static List<(string Name, string Type)> Describe(DuckDBCommand command, string statement)
    {
        List<(string, string)> columns = [];
        try
        {
            command.CommandText = $"describe from query({DuckDb.Literal(statement)})";
            using var reader = command.ExecuteReader();
            while (reader.Read())
                columns.Add((reader.GetString(0), reader.GetString(1)));
        }
        catch (DuckDBException)
        {
            // If the statement itself is wrong, running it gives the better message.
        }

        return columns;
    }

    private static bool IsNumber(Type type) =>
        type == typeof(BigInteger) || Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal;

    [GeneratedRegex("^(BOOLEAN|VARCHAR|FLOAT|DOUBLE|U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?)$")]
    private static partial Regex AlwaysReadable();

    /// <summary>Types that DuckDB.NET refuses outright, and decimals that it would round.</summary>
    [GeneratedRegex(@"\b(UNION|TIME_NS|GEOMETRY|VARIANT|TYPE|DECIMAL\((29|3\d))\b")]
    private static partial Regex OnlyAsText();

    private object? ValueOf(int column, Func<object?> read)
    {
        try
        {
            return _reader.IsDBNull(column) ? null : read();
        }
        catch (Exception e) when (_textColumns.ContainsKey(column) && e is not OperationCanceledException)
        {
            return _reader.GetString(_textColumns[column]);
        }
    }

    /// <summary>By itself, DuckDB.NET reads <c>list(rmse)</c> as a list of doubles, and throws at a null.</summary>
    private Func<object?> ReaderOf(int column)
    {
        if (_reader.GetFieldType(column).GenericTypeArguments is not [{ IsValueType: true } item])
            return () => _reader.GetValue(column);

        var list = typeof(List<>).MakeGenericType(typeof(Nullable<>).MakeGenericType(item));
        var read = typeof(DbDataReader).GetMethod(nameof(_reader.GetFieldValue))!.MakeGenericMethod(list);
        return () => read.Invoke(_reader, [column]);
    }
}
