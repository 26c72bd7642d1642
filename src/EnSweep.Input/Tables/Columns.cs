namespace EnSweep.Input.Tables;

/// <summary>How many numbers each row must have.</summary>
/// <param name="Count">Of numbers, without labels.</param>
/// <param name="Because">Completes "the row has 3 values, but ...", and ends with a cure.</param>
internal sealed record ExpectedWidth(int Count, string Because);

/// <summary>Sorts a table's columns into values, labels such as a time, and padding.</summary>
internal sealed class Columns
{
    private readonly RowSource _source;
    private readonly List<Row> _sample;
    private readonly string[]? _names;
    private readonly List<int> _values;
    private readonly List<int> _labels = [];
    private readonly List<int> _padding = [];

    public Columns(RowSource source, ExpectedWidth? expected)
    {
        _source = source;
        _sample = RowSource.Sample(source.Body().Where(row => !row.IsEmpty));
        if (_sample.Count == 0)
            _sample = RowSource.Sample(source.Body().Where(row => row.Length > 0));
        if (_sample.Count == 0)
            throw source.NoRows();

        Count = _sample.GroupBy(row => row.Length)
            .MaxBy(rows => (rows.Count(), rows.Key == source.Header?.Length, rows.Key == expected?.Count))!.Key;
        _sample.RemoveAll(row => row.Length != Count);
        _values = [.. Enumerable.Range(0, Count)];
        _names = NamesOf(source.Header);

        Move(_labels, [.. _values.Where(IsLabel)]);
        DropPadding(expected?.Count);
        if (expected is null)
            SettleFirstColumn();
        else
            Fit(expected);
        _labels.Sort();
        var hasNamedLabel = !_labels.All(IsUnnamed);
        _labels.RemoveAll(column => IsBlank(column) || (IsUnnamed(column) && (hasNamedLabel || CountsRows(column))));
    }

    /// <summary>Cells in a row.</summary>
    public int Count { get; }

    public IReadOnlyList<int> Values => _values;

    /// <summary>Together they make the time. Row numbers that pandas or R added are not among them.</summary>
    public IReadOnlyList<int> Labels => _labels;

    /// <summary>Columns that separators at the start or end of each line make. They must stay empty.</summary>
    public IReadOnlyList<int> Padding => _padding;

    /// <summary>The values' names, if there is a header.</summary>
    public IReadOnlyList<string>? Names => _names is null ? null : [.. _values.Select(column => _names[column])];

    /// <summary>Whether a column goes up as a time does: by whole numbers, or in steps of about one size.</summary>
    public static bool RisesEvenly(List<Row> rows, int column)
    {
        var times = rows.Select(row => CellText.Number(row[column]) ?? double.NaN).ToList();
        var steps = times.Zip(times.Skip(1), (earlier, later) => later - earlier).DefaultIfEmpty(1).ToList();
        return times.All(double.IsFinite) && steps.Min() > 0
            && (times.All(double.IsInteger) || steps.Max() < 1.1 * steps.Min());
    }

    private string[]? NamesOf(Row? header)
    {
        if (header is null)
            return null;
        var isShort = header.Length < Count && !IsBlank(Count - 1);
        if (!isShort && header.Cells.Skip(Count).All(name => name.Length == 0))
            return [.. _values.Select(column => header[column])];

        // R's write.table has no name above the row names.
        if (isShort && (IsText(0) || CountsRows(0)))
            return ["", .. header.Cells];

        // A line of another length is a title, unless it starts as a header does.
        return ColumnNames.IsLabel(header[0])
            ? throw Error(
                Math.Min(header.Length, Count),
                $"does not match the header, which has {header.Length} names for {Count} cells. Give one for each.")
            : null;
    }

    private bool IsLabel(int column) =>
        (_names is not null && (ColumnNames.IsLabel(_names[column]) || (column == 0 && _names is ["", not "", ..])))
        || (column == 0 && IsText(0) && _sample.Count > 1)
        || _sample.All(row => CellText.IsDateOrTime(row[column]));

    private bool IsText(int column) => _sample.All(row => CellText.IsWord(row[column]));

    private bool IsBlank(int column) => _sample.All(row => row[column].Length == 0);

    private bool CountsRows(int column) => _sample[0][column] is "0" or "1" && _sample
        .Select((row, i) => row[column] == $"{i + (_sample[0][column] == "1" ? 1 : 0)}")
        .All(agrees => agrees);

    private bool IsUnnamed(int column) => _names?[column] is { } name && (name is "" || ColumnNames.IsIndex(name));

    private void DropPadding(int? expected)
    {
        bool IsPadding(int column) =>
            _values.Count > (expected ?? 1) && IsBlank(column) && _names?[column] is null or "";

        while (_values.Count > 0 && IsPadding(_values[0]))
            Move(_padding, [_values[0]]);
        while (_values.Count > 0 && IsPadding(_values[^1]))
        {
            var isAnonymous = _names is null && _labels.Count == 0;
            if (isAnonymous && _values.Count == expected + 1 && _sample.Count > 2 && RisesEvenly(_sample, _values[0]))
                throw Error(_values[0], "could be a time, since the last column is empty. Add a header.");
            Move(_padding, [_values[^1]]);
        }
    }

    private void Fit(ExpectedWidth expected)
    {
        var spare = _values.Count - expected.Count;
        var named = _values.Where(column => ColumnNames.MayBeLabel(_names?[column] ?? "")).ToList();
        if (spare > 0 && named.Count >= spare && (named.Count == spare || named[0] == _values[0]))
            Move(_labels, named[..spare]);
        else if (spare == 1 && _labels.All(IsUnnamed) && RisesEvenly(_sample, _values[0]))
            Move(_labels, [_values[0]]);
        if (_values.Count == expected.Count)
            return;

        var besides = _labels.Count > 0 ? $" besides the label in column {_labels[0] + 1}" : "";
        var hint = spare == 1 && _labels.Count == 0 ? " If a column holds the time, name it 'time' in a header." : "";
        var (at, fault) = spare > 0 ? (_values[expected.Count], "is one too many") : (Count, "is missing");
        throw Error(at, $"{fault}: the rows have {_values.Count} values{besides}, but {expected.Because}{hint}");
    }

    /// <summary>With no width to go by, a first column that counts the rows could be a variable.</summary>
    private void SettleFirstColumn()
    {
        if (_values is not [var first, _, ..] || _sample.Count < 2 || !CountsRows(first))
            return;
        if (_names is not null && (IsUnnamed(first) || ColumnNames.MayBeLabel(_names[first])))
            Move(_labels, [first]);
        else if (_sample.Any(row => _values.Any(column => !CellText.IsBareInteger(row[column]))) && _sample.Count > 2)
            throw Error(first, "counts the rows, so it could be a label or a variable. Give 'n' in the filter file.");
    }

    private BadInputException Error(int column, string causeAndCure) => _source.Error(_sample[0], column, causeAndCure);

    private void Move(List<int> to, List<int> columns)
    {
        to.AddRange(columns);
        _values.RemoveAll(columns.Contains);
    }
}
