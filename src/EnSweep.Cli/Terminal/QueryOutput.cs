using System.Collections;
using System.Data.Common;
using System.Globalization;
using System.Numerics;
using EnSweep.Input;
using EnSweep.Reporting;

namespace EnSweep.Cli.Terminal;

/// <summary>Prints the result of a query, for a program or for a person.</summary>
internal static class QueryOutput
{
    public static IReadOnlyList<string> Formats { get; } = ["table", "csv", "markdown", "latex"];

    public static void Write(TextWriter output, string format, DbDataReader result, CancellationToken stop)
    {
        if (format == "csv")
            WriteCsv(output, result, stop);
        else if (format == "markdown")
            PaperTables.WriteMarkdown(output, TableOf(result, nothing: "", stop));
        else if (format == "latex")
            PaperTables.WriteLatex(output, TableOf(result, nothing: "", stop));
        else
            AlignedText.Write(output, TableOf(result, nothing: "null", stop));
    }

    /// <summary>RFC 4180 with a header. Numbers read back to the same bits, and null is an empty field.</summary>
    private static void WriteCsv(TextWriter output, DbDataReader result, CancellationToken stop)
    {
        output.Write(string.Join(',', Names(result).Select(CsvField)) + "\n");
        foreach (var row in Rows(result, stop))
            output.Write(string.Join(',', row.Select(CsvField)) + "\n");
    }

    private static TextTable TableOf(DbDataReader result, string nothing, CancellationToken stop)
    {
        var columns = Names(result).Select((name, index) => new TextColumn(name, IsNumber(result.GetFieldType(index))));
        var rows = Rows(result, stop).Select(row => Array.ConvertAll(row, x => x is DBNull ? nothing : Brief(x)));
        return new TextTable([.. columns], [.. rows]);
    }

    private static IEnumerable<string> Names(DbDataReader result) =>
        Enumerable.Range(0, result.FieldCount).Select(result.GetName);

    private static IEnumerable<object[]> Rows(DbDataReader result, CancellationToken stop)
    {
        var readers = Enumerable.Range(0, result.FieldCount).Select(column => ReaderOf(result, column)).ToArray();
        while (result.Read())
        {
            stop.ThrowIfCancellationRequested();
            yield return Array.ConvertAll(readers, read => read());
        }
    }

    /// <summary>By itself, DuckDB.NET reads <c>list(rmse)</c> as a list of doubles, and throws at a null.</summary>
    private static Func<object> ReaderOf(DbDataReader result, int column)
    {
        if (result.GetFieldType(column).GenericTypeArguments is not [{ IsValueType: true } item])
            return () => result.GetValue(column);

        var list = typeof(List<>).MakeGenericType(typeof(Nullable<>).MakeGenericType(item));
        var read = typeof(DbDataReader).GetMethod(nameof(result.GetFieldValue))!.MakeGenericMethod(list);
        return () => result.IsDBNull(column) ? DBNull.Value : read.Invoke(result, [column])!;
    }

    private static bool IsNumber(Type type) =>
        type == typeof(BigInteger) || Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal;

    private static string Brief(object value) =>
        value is double x && double.IsFinite(x) ? x.ToString("g6", CultureInfo.InvariantCulture) : Text(value);

    private static string Text(object? value) => value switch
    {
        null or DBNull => "null",
        double.NegativeInfinity => "-inf",
        string or bool or double => Domain.Format(value),
        DateTime or DateTimeOffset or DateOnly or TimeOnly => FormattableString.Invariant($"{value:O}"),
        IDictionary map =>
            $"{{{string.Join(", ", map.Keys.Cast<object>().Select(key => $"{Text(key)}: {Text(map[key])}"))}}}",
        Stream blob => Hex(blob),
        IEnumerable list => $"[{string.Join(", ", list.Cast<object?>().Select(Text))}]",
        _ => FormattableString.Invariant($"{value}"),
    };

    private static string Hex(Stream blob)
    {
        var bytes = new byte[blob.Length];
        blob.ReadExactly(bytes);
        return Convert.ToHexStringLower(bytes);
    }

    private static string CsvField(object value)
    {
        if (value is DBNull)
            return "";

        // A spreadsheet would run text that starts like a formula.
        var text = Text(value);
        if (value is string && text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !double.TryParse(text, out _))
            text = "'" + text;
        return text.Length == 0 || text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
