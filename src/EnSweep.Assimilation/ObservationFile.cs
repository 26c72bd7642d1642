using EnSweep.Experiments;
using EnSweep.Input;
using EnSweep.Input.Tables;

namespace EnSweep.Assimilation;

/// <summary>
/// Observations with a row for each cycle. Making one reads and checks the whole file, and keeps none of it.
/// </summary>
internal sealed class ObservationFile
{
    private readonly Table _table;
    private readonly TimeColumn _times;
    private readonly Row? _firstOfEmptyEnd;

    public ObservationFile(RowSource source, ExpectedWidth width, CancellationToken cancellation)
    {
        _table = new Table(source, width, allowsMissing: true);
        _times = new TimeColumn(source, _table.Columns.Labels is [var first, ..] ? first : 0);
        foreach (var row in _table.Rows())
        {
            cancellation.ThrowIfCancellationRequested();
            if (++Cycles > Limits.Cycles)
            {
                throw new BadInputException(
                    $"{source.Locate(row.Source)}: the limit is {Limits.Cycles:N0} cycles. Split the file.");
            }

            _times.Note(row);
            _firstOfEmptyEnd = row.Source.IsEmpty ? _firstOfEmptyEnd ?? row.Source : null;
        }

        if (Cycles == 0)
            throw source.NoRows();
    }

    public long Cycles { get; }

    public Columns Columns => _table.Columns;

    /// <summary>False if the times are dates or other text.</summary>
    public bool TimesAreNumbers => _times.AreNumbers;

    /// <summary>What was read in one way, though its author may have meant another.</summary>
    public IEnumerable<string> Doubts()
    {
        if (_times.Doubt is { } doubt)
            yield return doubt;
        if (_firstOfEmptyEnd is { } row)
        {
            yield return $"{_table.Source.Locate(row)}: the rows from here on hold only separators. "
                + "They count as cycles without observations.";
        }
    }

    public IEnumerable<TableRow> Rows() => _table.Rows().Take((int)Cycles);

    /// <summary>
    /// Columns go by position. Refuses a header that shows them to be in another order than the state's.
    /// </summary>
    public void CheckOrder(IReadOnlyList<string> expected)
    {
        if (Columns.Names is not { } names || !names.Order().SequenceEqual(expected.Order()))
            return;
        if (names.Index().FirstOrDefault(column => column.Item != expected[column.Index]) is (var i, { } name))
        {
            throw _table.Source.Error(
                _table.Source.Header!,
                Columns.Values[i],
                $"is {Wording.Quote(name)}, where the ensemble has {Wording.Quote(expected[i])}. Reorder the columns.");
        }
    }
}
