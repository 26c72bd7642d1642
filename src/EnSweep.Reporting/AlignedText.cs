namespace EnSweep.Reporting;

/// <summary>Prints a table as plain lines, which read as well in a pipe or a log as in a terminal.</summary>
public static class AlignedText
{
    public static void Write(TextWriter output, TextTable table)
    {
        var lines = table.Rows.Prepend([.. table.Columns.Select(column => column.Heading)]);
        var widths = table.Columns.Select((_, index) => lines.Max(line => line[index].Length)).ToArray();
        foreach (var line in lines)
        {
            var padded = line.Select(Printable).Select((entry, index) =>
                table.Columns[index].IsNumeric ? entry.PadLeft(widths[index]) : entry.PadRight(widths[index]));
            output.WriteLine(string.Join("  ", padded).TrimEnd());
        }
    }

    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;
}
