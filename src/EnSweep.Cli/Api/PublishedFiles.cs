using EnSweep.Results;
using EnSweep.Results.Figures;

namespace EnSweep.Cli.Api;

/// <summary>The files of a results folder that travel: no request reads, and no download writes, any other.</summary>
internal static class PublishedFiles
{
    private static readonly string[] TopLevel =
        [Publisher.RunsFile, Publisher.BestFile, Publisher.ReportFile, Publisher.SweepFile];

    public static IEnumerable<FileReply> In(string folder)
    {
        var figures = new DirectoryInfo(Path.Combine(folder, Publisher.FiguresFolder));
        var figurePaths = (figures.Exists ? figures.GetFiles() : []).Select(file => $"{figures.Name}/{file.Name}");
        return
            from path in TopLevel.Concat(figurePaths.Where(Includes).Order(StringComparer.Ordinal))
            let file = new FileInfo(Path.Combine(folder, path))
            where file.Exists
            select new FileReply(path, file.Length, file.LastWriteTimeUtc);
    }

    public static bool Includes(string path) => path.Split('/') switch
    {
        [var name] => TopLevel.Contains(name),
        [Publisher.FiguresFolder, [not '.', ..] name] =>
            Picture.Extensions.Contains(Path.GetExtension(name)) && name.AsSpan().IndexOfAny('\\', ':') < 0,
        _ => false,
    };
}
