namespace EnSweep.Input.Tables;

/// <summary>The columns of a table that are read. The others are skipped.</summary>
/// <param name="Count">The number of cells in a row.</param>
/// <param name="Values">The columns that hold the numbers.</param>
/// <param name="Labels">The columns that make the time, without row numbers that pandas or R added.</param>
/// <param name="Padding">The columns that a leading or trailing separator makes. They must stay empty.</param>
public sealed record Columns(
    int Count, IReadOnlyList<int> Values, IReadOnlyList<int> Labels, IReadOnlyList<int> Padding);

/// <summary>Sorts the columns of a table whose values go by position.</summary>
public sealed class ColumnSorter
{
    private readonly TableLayout _layout;
    private readonly List<int> _values;
    private readonly List<int> _labels = [];
    private readonly List<int> _padding = [];

    private ColumnSorter(TableLayout layout)
    {
        _layout = layout;
        _values = [.. layout.All];
    }

    /// <param name="layout">The table.</param>
    /// <param name="expected">Null if any width will do.</param>
    /// <param name="labels">Columns that the caller knows to hold no values.</param>
    public static Columns Sort(TableLayout layout, ExpectedWidth? expected, params IEnumerable<int> labels)
    {
        var sorter = new ColumnSorter(layout);
        sorter.Move(sorter._labels, [.. layout.All.Where(layout.IsLabel).Union(labels)]);
        sorter.DropPadding(expected?.Count);
        if (expected is null)
            sorter.ClassifyFirstColumn();
        else
            sorter.Fit(expected);
        return new Columns(layout.Count, sorter._values, InformativeLabels(layout, sorter._labels), sorter._padding);
    }

    /// <summary>Sorts the labels, and drops row numbers and empty columns.</summary>
    public static List<int> InformativeLabels(TableLayout layout, List<int> labels)
    {
        var hasNamed = !labels.All(layout.IsUnnamed);
        return
        [
            .. labels.Order().Where(column =>
                !layout.IsBlank(column) && !(layout.IsUnnamed(column) && (hasNamed || layout.CountsRows(column)))),
        ];
    }

    private void DropPadding(int? expected)
    {
        bool IsPadding(int column) => _values.Count > (expected ?? 1) && _layout.MayBePadding(column);

        while (_values.Count > 0 && IsPadding(_values[0]))
            MoveToPadding(0);
        while (_values.Count > 0 && IsPadding(_values[^1]))
        {
            var isAnonymous = _layout.Names is null && _labels.Count == 0 && _layout.Sample.Count > 2;
            if (isAnonymous && _values.Count == expected + 1 && _layout.RisesEvenly(_values[0]))
                throw _layout.Error(_values[0], "could be a time, since the last column is empty. Add a header.");
            MoveToPadding(_values.Count - 1);
        }
    }

    private void Fit(ExpectedWidth expected)
    {
        var spare = _values.Count - expected.Count;
        var named = _values.Where(column => ColumnNames.MayBeLabel(_layout.NameOf(column))).ToList();
        if (spare > 0 && named.Count >= spare && (named.Count == spare || named[0] == _values[0]))
            Move(_labels, named[..spare]);
        else if (spare == 1 && _labels.All(_layout.IsUnnamed) && _layout.RisesEvenly(_values[0]))
            Move(_labels, [_values[0]]);
        if (_values.Count == expected.Count)
            return;

        var besides = _labels switch
        {
            [] => "",
            [var only] => $" besides the label in column {only + 1}",
            _ => $" besides the labels in columns {Listing.Of(_labels.Order().Select(column => $"{column + 1}"))}",
        };
        var (at, fault) = spare > 0 ? (_values[expected.Count], "is one too many") : (_layout.Count, "is missing");
        throw _layout.Error(at, $"{fault}: the rows have {_values.Count} values{besides}, but {expected.Because}");
    }

    /// <summary>If the width is unknown, a first column that counts the rows could be a variable.</summary>
    private void ClassifyFirstColumn()
    {
        var sample = _layout.Sample;
        if (_values is not [var first, _, ..] || sample.Count < 2 || !_layout.CountsRows(first))
            return;
        if (_layout.IsUnnamed(first) || ColumnNames.MayBeLabel(_layout.NameOf(first)))
        {
            Move(_labels, [first]);
        }
        else if (sample.Count > 2 && sample.Any(row => _values.Any(column => !CellText.IsBareInteger(row[column]))))
        {
            throw _layout.Error(
                first, "counts the rows, so it could be a label or a variable. Give 'n' in the filter file.");
        }
    }

    private void MoveToPadding(int index)
    {
        _padding.Add(_values[index]);
        _values.RemoveAt(index);
    }

    private void Move(List<int> to, List<int> columns)
    {
        to.AddRange(columns);
        _values.RemoveAll(columns.ToHashSet().Contains);
    }
}
