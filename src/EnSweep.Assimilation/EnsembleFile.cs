using EnSweep.Experiments;

namespace EnSweep.Assimilation;

/// <summary>An ensemble as a table with a row for each member.</summary>
internal sealed record EnsembleFile(Ensemble Ensemble, EnsembleHeader Header)
{
    /// <summary>The user's names, or else x1, x2 and so on.</summary>
    public IReadOnlyList<string> VariableNames => Header.Names ?? _defaultNames;

    /// <summary>The names that the user has given, or may have meant by a comment. Empty if there are none.</summary>
    public IReadOnlyList<string> OwnNames => Header.Names ?? CommentedNames;

    /// <summary>The words of a comment above a file without a header, if there is one for each variable.</summary>
    private IReadOnlyList<string> CommentedNames { get; init; } = [];

    private readonly string[] _defaultNames = EnsembleHeader.DefaultNames(Ensemble.Variables);

    public static EnsembleFile Read(RowSource source)
    {
        var layout = TableLayout.Read(source);
        var columns = ColumnSorter.Sort(layout, source.Hints.Width);
        var ensemble = Members(source, columns);
        if (EnsembleHeader.Read(source, ensemble.Variables) is { } stamp)
            return new EnsembleFile(ensemble, stamp);

        var comment = source.Header is null ? source.CommentsAbove().LastOrDefault(CommentedHeader.CouldBe) : null;
        return new EnsembleFile(ensemble, new EnsembleHeader(0, new EnsembleTime(), layout.NamesOf(columns)))
        {
            CommentedNames = comment is null ? [] : [.. columns.Values.Select(column => comment[column])],
        };
    }

    /// <summary>A comment is the header if the observations or the filter file use its words as names.</summary>
    public EnsembleFile ConfirmedBy(IReadOnlyList<string> namesInUse)
    {
        var shared = namesInUse.Count(new NameIndex(CommentedNames).Has);
        return 2 * shared > Math.Min(CommentedNames.Count, namesInUse.Count)
            ? this with { Header = Header with { Names = CommentedNames } }
            : this;
    }

    public void Write(Stream stream)
    {
        using var text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        text.WriteLine(Header.Line(Ensemble.Variables));
        var variables = Enumerable.Range(0, Ensemble.Variables);
        for (var member = 0; member < Ensemble.Members; member++)
            text.WriteLine(string.Join(',', variables.Select(i => Domain.Format(Ensemble[i, member]))));
    }

    private static Ensemble Members(RowSource source, Columns columns)
    {
        List<double[]> members = [];
        foreach (var row in new Table(source, columns).Rows())
        {
            members.Add(row.Values);
            if ((long)members.Count * row.Values.Length * sizeof(double) > Limits.BytesPerRun / 8)
            {
                throw new BadInputException(
                    $"{source.Locate(row.Source)}: the ensemble is too large for one run. Use fewer members.");
            }
        }

        if (members.Count < 2 || members[0].Length == 0)
        {
            throw new BadInputException(
                $"{source.Path}: an ensemble needs two members or more. Give a row of numbers for each.");
        }

        var ensemble = new Ensemble(members[0].Length, members.Count);
        foreach (var (member, values) in members.Index())
        {
            for (var variable = 0; variable < values.Length; variable++)
                ensemble[variable, member] = values[variable];
        }

        return ensemble;
    }
}
