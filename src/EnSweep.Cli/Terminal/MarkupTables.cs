using System.Globalization;
using EnSweep.Reporting;
using EnSweep.Storage;

namespace EnSweep.Cli.Terminal;

/// <summary>Prints a table as Markdown or LaTeX. Entries are escaped, so that they render as plain text.</summary>
internal static class MarkupTables
{
    public static void WriteMarkdown(TextWriter output, TextTable table)
    {
        var lines = Lines(table, MarkdownText, number => number);
        var widths = table.Columns.Select((_, index) => Math.Max(3, lines.Max(line => line[index].Length))).ToArray();
        string[] rule =
            [.. table.Columns.Select((column, i) => (column.IsNumeric ? ":" : "").PadLeft(widths[i], '-'))];
        lines.Insert(1, rule);
        foreach (var line in lines)
        {
            var padded = line.Select((entry, index) =>
                table.Columns[index].IsNumeric ? entry.PadLeft(widths[index]) : entry.PadRight(widths[index]));
            output.WriteLine($"| {string.Join(" | ", padded)} |");
        }
    }

    /// <summary>Writes a <c>tabular</c> that needs no package.</summary>
    public static void WriteLatex(TextWriter output, TextTable table)
    {
        var rows = Lines(table, LatexText, LatexNumber).ConvertAll(line => string.Join(" & ", line) + @" \\");
        var alignment = string.Concat(table.Columns.Select(column => column.IsNumeric ? 'r' : 'l'));
        string[] lines =
            [$@"\begin{{tabular}}{{{alignment}}}", @"\hline", rows[0], @"\hline", .. rows[1..], @"\hline"];
        foreach (var line in lines.Append(@"\end{tabular}"))
            output.WriteLine(line);
    }

    private static List<string[]> Lines(TextTable table, Func<string, string> text, Func<string, string> number) =>
    [
        [.. table.Columns.Select(column => text(column.Heading))],
        .. table.Rows.Select(row => row.Zip(
            table.Columns, (entry, column) => column.IsNumeric ? number(entry) : text(entry)).ToArray()),
    ];

    private static string MarkdownText(string text) => string.Concat(AlignedText.Printable(text)
        .Select(c => @"\`*_[]<>|&~^$@".Contains(c) ? $@"\{c}" : $"{c}"));

    private static string LatexText(string text) => string.Concat(AlignedText.Printable(text).Select((c, i) => c switch
    {
        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{c}",
        '\\' => @"\textbackslash{}",
        '~' => @"\textasciitilde{}",
        '^' => @"\textasciicircum{}",
        '`' => @"\textasciigrave{}",
        '<' => @"\textless{}",
        '>' => @"\textgreater{}",
        '|' => @"\textbar{}",

        // After a row's \\, LaTeX reads [ and * as options. A doubled -, ' or comma becomes a ligature.
        '[' or '*' => $"{{{c}}}",
        '-' or '\'' or ',' when i > 0 && text[i - 1] == c => $"{{}}{c}",
        _ => $"{c}",
    }));

    private static string LatexNumber(string number) => number.Replace("inf", @"\infty").Split('e') switch
    {
        [var digits, var power] => $@"${digits} \times 10^{{{int.Parse(power, CultureInfo.InvariantCulture)}}}$",
        [['-' or '\\', ..] signed] => $"${signed}$",
        _ => number,
    };
}
