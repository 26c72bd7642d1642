namespace EnSweep.Reporting.View;

/// <summary>The scripts and styles of the results view, which the dashboard serves and the report holds.</summary>
public static class ViewFiles
{
    public const string Folder = "view/";

    /// <summary>The names of the embedded files, each of which starts with <see cref="Folder"/>.</summary>
    public static IEnumerable<string> Names => typeof(ViewFiles).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Folder, StringComparison.Ordinal));

    public static Stream Open(string name) => typeof(ViewFiles).Assembly.GetManifestResourceStream(name)!;

    public static string Read(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
