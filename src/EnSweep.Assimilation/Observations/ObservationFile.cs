using EnSweep.Experiments;
using EnSweep.Input;
using EnSweep.Input.Tables;

namespace EnSweep.Assimilation;

/// <summary>A row of observations.</summary>
/// <param name="Line">In its file.</param>
/// <param name="Label">Its time as it was written; null if that is missing.</param>
/// <param name="Time">Null if there is none that can be read.</param>
/// <param name="Values">One for each <see cref="Pairing"/>; NaN if it is missing.</param>
internal sealed record TimedRow(long Line, string? Label, Moment? Time, double[] Values)
{
    /// <summary>A date in ISO 8601, and any other time as it was written.</summary>
    public string? Text => field ??= Time is { Number: null, Date.Year: > 1 } ? Time.DateText : Label;
}

/// <summary>A row, the model's steps up to it, and where the ensemble then stands.</summary>
internal sealed record Cycle(TimedRow Row, int Steps, Clock Clock);

/// <summary>
/// Observations with a row for each cycle. Making one reads and checks the whole file, and keeps none of it.
/// </summary>
internal sealed class ObservationFile : IDisposable
{
    /// <summary>A double holds whole numbers exactly up to here. Nanoseconds since 1970 lie beyond.</summary>
    private const double LargestExact = 1L << 53;

    private readonly RowSource _source;
    private readonly Table _table;
    private readonly TimeReader _times;
    private readonly TimeStep? _step;
    private readonly Func<Timeline> _newTimeline;
    private readonly ReversedRows? _reversed;
    private readonly string _timeColumn;
    private readonly List<string> _doubts = [];

    public ObservationFile(
        Layout layout, ColumnChoice choice, ObservationKeys keys, Clock start, int stepsInCycle, CancellationToken stop)
    {
        var time = choice.Columns.Labels;
        (_source, _step, _times) = (layout.Source, keys.TimeStep, new TimeReader(layout, time, keys));
        _table = new Table(_source, choice.Columns, CodesOf(choice, keys));
        _timeColumn = time is [var only] ? $" in column {only + 1}" : "";
        if (_step is not null && time.Count == 0)
        {
            throw keys.TimeStepPlace.Error(
                $"'time_step' needs times, and none were found in {_source.Path}. Name their column under 'time'.");
        }

        var sample = layout.Sample.Select(_times.Read).OfType<Moment>().ToList();
        if (IsNewestFirst(sample))
        {
            _reversed = new ReversedRows(FromTheTop(time, stop), choice.Pairings.Count);
            _doubts.Add(
                $"{_source.Locate(layout.Sample[1])}: the times go back, so the rows are filtered from the bottom.");
        }

        var usual = UsualGap(_reversed is null ? [start.Time, .. sample] : [.. sample.AsEnumerable().Reverse()]);
        _newTimeline = () => new Timeline(_step, start, stepsInCycle, usual);
        Check(_reversed?.Rows() ?? FromTheTop(time, stop));
    }

    public long Count { get; private set; }

    /// <summary>False if the times are dates or other text.</summary>
    public bool TimesAreNumbers { get; private set; } = true;

    /// <summary>What was read in one way, though its author may have meant another.</summary>
    public IEnumerable<string> Doubts => _source.Doubts.Concat(_doubts);

    /// <summary>In the order in which they are filtered.</summary>
    public IEnumerable<Cycle> Cycles()
    {
        var timeline = _newTimeline();
        return (_reversed?.Rows() ?? _table.Rows().Select(Timed)).Take((int)Count)
            .Select(row => new Cycle(row, timeline.Advance(row.Time, () => Subject(row)), timeline.Clock));
    }

    public string Locate(long line) => _source.Locate(line);

    public void Dispose() => _reversed?.Dispose();

    private static MissingCodes[] CodesOf(ColumnChoice choice, ObservationKeys keys)
    {
        var codes = keys.Missing.ToLookup(
            missing => missing.Column is { } name ? choice.Find(name, "missing") ?? -1 : (int?)null,
            missing => missing.Code);
        var common = new MissingCodes([.. codes[null]]);
        return [.. choice.Pairings.Select((_, i) => codes.Contains(i) ? new([.. codes[null], .. codes[i]]) : common)];
    }

    private static IEnumerable<double> Gaps(List<Moment?> times) =>
        times.Zip(times.Skip(1), (earlier, later) => later?.Since(earlier)).OfType<double>();

    private static double? UsualGap(List<Moment?> times) =>
        Gaps(times).Where(gap => gap > 0).Order().ToList() is [_, ..] gaps ? gaps[(gaps.Count - 1) / 2] : null;

    /// <summary>Plain numbers that fall may be an age or a depth, unless <c>time_step</c> makes them time.</summary>
    private bool IsNewestFirst(List<Moment> sample) =>
        Gaps([.. sample]).Sum(Math.Sign) < 0 && (_step is not null || sample[0].Date?.Year > 1);

    private TimedRow Timed(TableRow row) => new(
        row.Source.Line, CellText.IsMissing(row.Label ?? "") ? null : row.Label, _times.Read(row.Source), row.Values);

    private IEnumerable<TimedRow> FromTheTop(IReadOnlyList<int> time, CancellationToken stop)
    {
        Row? firstOfEmptyEnd = null;
        bool? timesHaveDigits = null;
        foreach (var row in _table.Rows())
        {
            stop.ThrowIfCancellationRequested();
            if (row.Label is { } label && !CellText.IsMissing(label))
            {
                // A row of totals, or a second header, has a word where the others have a time.
                var hasDigits = label.Any(char.IsAsciiDigit);
                if ((timesHaveDigits ??= hasDigits) && !hasDigits)
                {
                    throw _source.Error(
                        row.Source,
                        time[0],
                        $"holds {Wording.Quote(label)}, which is not a time. Correct it, or remove the row.");
                }

                TimesAreNumbers &= CellText.Number(label) is > -LargestExact and < LargestExact;
            }

            firstOfEmptyEnd = row.Source.IsEmpty ? firstOfEmptyEnd ?? row.Source : null;
            yield return Timed(row);
        }

        if (firstOfEmptyEnd is not null)
        {
            _doubts.Add($"{_source.Locate(firstOfEmptyEnd)}: the rows from here on hold only separators. "
                + "They count as cycles without observations.");
        }
    }

    private void Check(IEnumerable<TimedRow> rows)
    {
        var timeline = _newTimeline();
        string? unread = null;
        foreach (var row in rows)
        {
            if (++Count > Limits.Cycles)
            {
                throw new BadInputException(
                    $"{Locate(row.Line)}: the limit is {Limits.Cycles:N0} cycles. Split the file.");
            }

            if (_step is not null && (row.Time is null || !_step.Measures(row.Time)))
                throw new BadInputException($"{Subject(row)} {FaultOf(row.Time)}");
            if (row.Time is null && row.Label?.Any(char.IsAsciiDigit) == true)
                unread ??= $"{Subject(row)} {FaultOf(null)} Until then, gaps at such rows go unnoticed.";
            timeline.Advance(row.Time, () => Subject(row));
        }

        if (Count == 0)
            throw _source.NoRows();
        _doubts.AddRange(unread is null ? timeline.Doubts : timeline.Doubts.Prepend(unread));
    }

    private string Subject(TimedRow row) =>
        $"{Locate(row.Line)}: the time {Wording.Quote(row.Label ?? "")}{_timeColumn}";

    private string FaultOf(Moment? time) => time switch
    {
        null when _times.IsAmbiguous =>
            "could have the day or the month first. Add 'day_first: true' or 'day_first: false' to the filter file.",
        null => "cannot be read. Write it as a number or as 2024-03-01 06:00, or name other columns under 'time'.",
        { Date: null } =>
            "is a plain number. Give 'time_step' in its unit, as a number alone, or name other columns under 'time'.",
        _ => "is a date. Give 'time_step' a unit, such as 10min, 6h, 1d or 1month.",
    };
}
