namespace EnSweep.Input.Tables;

/// <summary>A row as numbers.</summary>
/// <param name="Source">Its cells, and its line.</param>
/// <param name="Label">Its time or name, as it was written.</param>
/// <param name="Values">NaN where one is missing.</param>
internal sealed record TableRow(Row Source, string? Label, double[] Values);

/// <summary>The numbers of a user's file, row by row. Every row is checked as it is read.</summary>
/// <param name="source">The cells.</param>
/// <param name="expected">Null if any width will do.</param>
/// <param name="allowsMissing">
/// Whether values may be missing. If not, a row of separators alone is a blank line.
/// </param>
internal sealed class Table(RowSource source, ExpectedWidth? expected, bool allowsMissing)
{
    public RowSource Source => source;

    public Columns Columns { get; } = new(source, expected);

    public IEnumerable<TableRow> Rows()
    {
        var marks = new DecimalMarks(source);
        Row? blankLine = null;
        foreach (var row in source.Body())
        {
            if (row.Length == 0)
                blankLine ??= row;
            if (row.Length == 0 || (row.IsEmpty && !(allowsMissing && Columns.Labels.Count == 0)))
                continue;
            if (blankLine is not null && allowsMissing && Columns.Count == 1)
            {
                throw source.Error(
                    blankLine, 0, "is blank, which could be a missing value. Write NA, or remove the line.");
            }

            CheckLength(row);
            var values = new double[Columns.Values.Count];
            for (var i = 0; i < values.Length; i++)
                values[i] = Value(row, Columns.Values[i], marks);
            yield return new TableRow(row, LabelOf(row), values);
        }

        marks.Finish();
    }

    private string? LabelOf(Row row) => Columns.Labels switch
    {
        [] => null,
        [var only] => row[only],
        var several => string.Join(' ', several.Select(column => row[column])),
    };

    private void CheckLength(Row row)
    {
        var lacksOnlyPadding = row.Length < Columns.Count
            && Enumerable.Range(row.Length, Columns.Count - row.Length).All(Columns.Padding.Contains);
        if (row.Length != Columns.Count && !lacksOnlyPadding)
        {
            var (fault, cure) = row.Length > Columns.Count
                ? ("is one too many", "Remove the extra cell, and put no separator inside a number.")
                : ("is missing", allowsMissing ? "Write NA for a missing value." : "Complete the row.");
            throw source.Error(
                row,
                Math.Min(row.Length, Columns.Count),
                $"{fault}: this row has {row.Length} cells, and the others {Columns.Count}. {cure}");
        }

        foreach (var column in Columns.Padding)
        {
            if (row[column].Length > 0)
            {
                throw source.Error(
                    row,
                    column,
                    $"holds {Wording.Quote(row[column])}, but is empty in the other rows. Remove it, or add a header.");
            }
        }
    }

    private double Value(Row row, int column, DecimalMarks marks)
    {
        var cell = row[column];
        if (CellText.Number(cell) is { } value && double.IsFinite(value))
        {
            marks.Note(row, column);
            return value;
        }

        if (allowsMissing && CellText.IsMissing(cell))
            return double.NaN;
        throw source.Error(row, column, Complaint(cell));
    }

    private string Complaint(string cell)
    {
        if (CellText.IsMissing(cell))
            return "has no value. Give a number: only observations may be missing.";
        var cure = DecimalMarks.CureFor(cell) ?? (allowsMissing ? "Write a number, or NA." : "Write a number.");
        var wanted = CellText.IsNumber(cell) ? "finite number" : "number";
        return $"holds {Wording.Quote(cell)}, which is not a {wanted}. {cure}";
    }
}
