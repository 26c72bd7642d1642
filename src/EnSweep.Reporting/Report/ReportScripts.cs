using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using EnSweep.Reporting.View;

namespace EnSweep.Reporting.Report;

/// <summary>Puts the results view, and the data that it shows, into the report's one file.</summary>
internal static partial class ReportScripts
{
    /// <summary>Hides what stands in for the view, before the browser spends time on laying it out.</summary>
    private const string Switch = "document.documentElement.className = 'scripted';";

    private static readonly string Library = ViewFiles.Read("view/echarts.js");
    private static readonly string Program = Bundle("report.js", []);

    /// <summary>The scripts that may run, for a Content-Security-Policy.</summary>
    public static string Hashes { get; } = string.Join(' ', ((string[])[Switch, Library, Program]).Select(script =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'"));

    public static Html Head => new($"<script>{Switch}</script>");

    public static Html Tail { get; } = Html.Of($"""
        <!-- Apache ECharts, © The Apache Software Foundation, under the Apache License 2.0 -->
        {Packed("library", stream => stream.Write(Encoding.UTF8.GetBytes(Library)))}
        <script type="module">{new Html(Program)}</script>
        """);

    public static Html Data(string id, object data) => Packed(id, stream => ViewData.Write(stream, data));

    /// <summary>Gzip in base64. It is small, costs nothing until it is read, and can hold no markup.</summary>
    private static Html Packed(string id, Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal))
            write(gzip);
        var text = new Html(Convert.ToBase64String(bytes.ToArray()));
        return Html.Of($"<script type=\"application/gzip\" id=\"{id}\">{text}</script>");
    }

    /// <summary>A module after those that it imports. They share one scope, so their names must differ.</summary>
    private static string Bundle(string module, HashSet<string> included) => !included.Add(module) ? ""
        : ImportOrExport().Replace(ViewFiles.Read(module), match => match.Groups["file"] is { Success: true } file
            ? Bundle(ViewFiles.Folder + file.Value, included)
            : "");

    [GeneratedRegex("""^import .*/(?<file>[\w-]+\.js)";\n|^export """, RegexOptions.Multiline)]
    private static partial Regex ImportOrExport();
}
