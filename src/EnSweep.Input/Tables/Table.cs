namespace EnSweep.Input.Tables;

/// <summary>A row as numbers.</summary>
/// <param name="Source">Its cells, and its line.</param>
/// <param name="Label">Its time or name, as it was written.</param>
/// <param name="Values">Its numbers, with NaN where one is missing.</param>
public sealed record TableRow(Row Source, string? Label, double[] Values);

/// <summary>The numbers of a user's file, row by row. Every row is checked as it is read.</summary>
/// <param name="source">The cells.</param>
/// <param name="columns">The columns to read.</param>
/// <param name="codes">
/// The missing codes of each column of values. Null if no value may be missing, as in an ensemble.
/// </param>
public sealed class Table(RowSource source, Columns columns, IReadOnlyList<MissingCodes>? codes = null)
{
    private bool AllowsMissing => codes is not null;

    public IEnumerable<TableRow> Rows()
    {
        var marks = new DecimalMarks(source);
        Row? blankLine = null;
        foreach (var row in source.Body())
        {
            if (row.Length == 0)
                blankLine ??= row;
            if (row.Length == 0 || (row.IsEmpty && !(AllowsMissing && columns.Labels.Count == 0)))
                continue;
            if (blankLine is not null && AllowsMissing && columns.Count == 1)
            {
                throw source.Error(
                    blankLine, 0, "is blank, which could be a missing value. Write NA, or remove the line.");
            }

            CheckLength(row);
            var values = new double[columns.Values.Count];
            for (var i = 0; i < values.Length; i++)
                values[i] = Value(row, columns.Values[i], codes?[i] ?? MissingCodes.None, marks);
            yield return new TableRow(row, columns.Labels.Count == 0 ? null : row.Join(columns.Labels), values);
        }

        marks.Finish();
    }

    private void CheckLength(Row row)
    {
        var lacksOnlyPadding = row.Length < columns.Count
            && Enumerable.Range(row.Length, columns.Count - row.Length).All(columns.Padding.Contains);
        if (row.Length != columns.Count && !lacksOnlyPadding)
        {
            var (fault, cure) = row.Length > columns.Count
                ? ("is one too many", "Remove the extra cell, and put no separator inside a number.")
                : ("is missing", AllowsMissing ? "Write NA for a missing value." : "Complete the row.");
            throw source.Error(
                row,
                Math.Min(row.Length, columns.Count),
                $"{fault}: this row has {row.Length} cells, and the others {columns.Count}. {cure}");
        }

        foreach (var column in columns.Padding)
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

    private double Value(Row row, int column, MissingCodes missing, DecimalMarks marks)
    {
        var cell = row[column];
        var number = CellText.Number(cell);
        if (number is { } code ? missing.Has(code) : AllowsMissing && (CellText.IsMissing(cell) || missing.Has(cell)))
            return double.NaN;
        if (number is null && AllowsMissing && CellText.WithoutFlag(cell) is { } bare)
        {
            source.Note(row, column, "Such numbers are read without their flags, unless listed under 'missing'.");
            return Value(row with { Cells = [.. row.Cells[..column], bare] }, column, missing, marks);
        }

        if (number is not { } value || !double.IsFinite(value))
            throw source.Error(row, column, Complaint(cell));
        marks.Note(row, column);
        return value;
    }

    private string Complaint(string cell)
    {
        if (CellText.IsMissing(cell))
            return "has no value. Give a number: only observations may be missing.";
        var cure = DecimalMarks.CureFor(cell) ?? (AllowsMissing
            ? "If it stands for a missing value, list it under 'missing' in the filter file."
            : "Write a number.");
        var wanted = CellText.IsNumber(cell) ? "finite number" : "number";
        return $"holds {Wording.Quote(cell)}, which is not a {wanted}. {cure}";
    }
}
