namespace EnSweep.Input.Tables;

/// <summary>Watches a file's numbers for a point or comma that may separate thousands and not decimals.</summary>
internal sealed partial class DecimalMarks(RowSource source)
{
    private const string Cure = "Save the numbers without thousands separators.";

    private (Row Row, int Column, char Mark)? _first;
    private bool _allCouldBeThousands = true;
    private bool _hasBareHundreds;

    /// <summary>Gives advice if the word is a number with thousands separators.</summary>
    public static string? CureFor(string word) => Grouped().IsMatch(word) ? Cure : null;

    public void Note(Row row, int column)
    {
        var cell = row[column];
        var at = cell.AsSpan().IndexOfAny('.', ',');
        if (at < 0)
        {
            _hasBareHundreds |= cell.AsSpan().TrimStart('-').Length == 3;
            return;
        }

        var first = _first ??= (row, column, cell[at]);
        if (cell[at] != first.Mark)
        {
            var other = $"line {first.Row.Line} has {Wording.Quote(first.Row[first.Column])}";
            throw source.Error(row, column, $"holds {Wording.Quote(cell)}, but {other}. Use one decimal mark. {Cure}");
        }

        _allCouldBeThousands = _allCouldBeThousands && Thousands().IsMatch(cell);
    }

    /// <summary>1,013 is in doubt only if no number of the file, such as 0,5, settles what the mark means.</summary>
    public void Finish()
    {
        if (_first is not var (row, column, mark) || !_allCouldBeThousands)
            return;
        var isAmbiguous = mark == ','
            ? source.Separator != ';' || _hasBareHundreds
            : source.Separator != ',' && _hasBareHundreds;
        if (isAmbiguous)
        {
            throw source.Error(
                row,
                column,
                $"holds {Wording.Quote(row[column])}, where '{mark}' could mark decimals or thousands. {Cure} "
                + $"If they are decimals, write {row[column]}0 here.");
        }
    }

    [GeneratedRegex(@"\A[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"\A[-+−]?[0-9]{1,3}([.,'’\s][0-9]{2,3})+([.,][0-9]+)?\z")]
    private static partial Regex Grouped();
}
