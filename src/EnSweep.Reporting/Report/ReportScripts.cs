using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using EnSweep.Reporting.View;

namespace EnSweep.Reporting.Report;

/// <summary>Puts the results view, and the data that it shows, into the report's one file.</summary>
internal static partial class ReportScripts
{
    /// <summary>Hides the static figures and table before the browser spends time on laying them out.</summary>
    private const string HideFallback = "document.documentElement.className = 'scripted';";

    private static readonly string Library = ViewFiles.Read("view/echarts.js");
    private static readonly string Program = Bundle("report.js", []);

    /// <summary>The hashes of the scripts that the Content-Security-Policy lets run.</summary>
    public static string Hashes { get; } = string.Join(' ', ((string[])[HideFallback, Library, Program])
        .Select(script => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'"));

    public static Html Head => new($"<script>{HideFallback}</script>");

    public static Html Tail { get; } = Html.Of($"""
        <!-- Apache ECharts, © The Apache Software Foundation, under the Apache License 2.0 -->
        {Packed("library", stream => stream.Write(Encoding.UTF8.GetBytes(Library)))}
        <script type="module">{new Html(Program)}</script>
        """);

    public static Html Data(string id, object data) => Packed(id, stream => ViewJson.Write(stream, data));

    /// <summary>Embeds data as gzip in base64, which is small, is parsed only on demand, and holds no markup.</summary>
    private static Html Packed(string id, Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal))
            write(gzip);
        var text = new Html(Convert.ToBase64String(bytes.ToArray()));
        return Html.Of($"<script type=\"application/gzip\" id=\"{id}\">{text}</script>");
    }

    /// <summary>Joins a module to those that it imports. They share one scope, so their names must differ.</summary>
    private static string Bundle(string module, HashSet<string> included) => !included.Add(module) ? ""
        : ImportOrExport().Replace(ViewFiles.Read(module), match => match.Groups["file"] is { Success: true } file
            ? Bundle(ViewFiles.Folder + file.Value, included)
            : "");

    [GeneratedRegex("""^import .*/(?<file>[\w-]+\.js)";\n|^export """, RegexOptions.Multiline)]
    private static partial Regex ImportOrExport();
}
