using System.Globalization;
using EnSweep.Input;
using EnSweep.Input.Tables;

namespace EnSweep.Assimilation;

/// <summary>
/// Watches the times of the observations. A filter goes by rows, so a gap or a reversal deserves a warning.
/// </summary>
internal sealed class TimeColumn(RowSource source, int column)
{
    /// <summary>Months differ in length by less than this factor, and a missed cycle by more.</summary>
    private const double Uneven = 1.4;

    /// <summary>A double holds whole numbers exactly up to here. Nanoseconds since 1970 lie beyond.</summary>
    private const double LargestExact = 1L << 53;

    private bool? _haveDigits;
    private double? _previous;
    private double? _step;

    public bool AreNumbers { get; private set; } = true;

    /// <summary>About the first row that is out of step.</summary>
    public string? Doubt { get; private set; }

    public void Note(TableRow row)
    {
        if (row.Label is not { } label || CellText.IsMissing(label))
        {
            _previous = null;
            return;
        }

        // A row of totals, or a second header, has a word where the others have a time.
        var hasDigits = label.Any(char.IsAsciiDigit);
        if ((_haveDigits ??= hasDigits) && !hasDigits)
        {
            throw source.Error(
                row.Source,
                column,
                $"holds {Wording.Quote(label)}, which is not a time. Correct it, or remove the row.");
        }

        Follow(row, label);
    }

    private void Follow(TableRow row, string label)
    {
        var number = CellText.Number(label);
        AreNumbers &= number is > -LargestExact and < LargestExact;
        var time = number ?? SecondsOf(label);
        if (Doubt is null && time - _previous is { } step)
        {
            var usual = _step ??= step;
            var place = $"{source.Locate(row.Source)}: the time {Wording.Quote(label)} in column {column + 1}";
            if (step <= 0)
                Doubt = $"{place} is not later than the row before. Rows are filtered from the top, one cycle each.";
            else if (step > Uneven * usual || usual > Uneven * step)
                Doubt = $"{place} breaks the rhythm. Each row is one cycle: give a missed cycle a row of NA.";
        }

        _previous = time;
    }

    /// <summary>Only where the year comes first, since 01/02/2024 is two different days.</summary>
    private static double? SecondsOf(string label) => label is [_, _, _, _, '-', ..]
        && DateTimeOffset.TryParse(label, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? (date - DateTimeOffset.UnixEpoch).TotalSeconds
            : null;
}
