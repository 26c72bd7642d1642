using System.Text;

namespace EnSweep.Input.Tables;

/// <summary>Reads lines with any ending, and refuses one that is too long before it has filled the memory.</summary>
internal sealed class LineReader(TextReader text, string path, int maxColumns)
{
    private const int CharactersInColumn = 40;

    private readonly char[] _block = new char[1 << 14];
    private readonly StringBuilder _line = new();
    private Memory<char> _unread;
    private bool _isAfterReturn;

    /// <summary>The place of the last line that was read.</summary>
    public Place Place { get; private set; } = new(path, 0);

    public int MaxCharacters => CharactersInColumn * maxColumns;

    /// <summary>Reads a line, or returns null at the end of the file.</summary>
    public string? Next()
    {
        if (_isAfterReturn && Fill() && _unread.Span[0] == '\n')
            _unread = _unread[1..];
        if (!Fill())
            return null;

        Place = Place with { Line = Place.Line + 1 };
        _line.Clear();
        for (var end = -1; end < 0 && Fill();)
        {
            end = _unread.Span.IndexOfAny('\r', '\n');
            _line.Append(end < 0 ? _unread : _unread[..end]);
            _isAfterReturn = end >= 0 && _unread.Span[end] == '\r';
            _unread = end < 0 ? default : _unread[(end + 1)..];
            if (_line.Length > MaxCharacters)
            {
                throw Place.Error(
                    $"this line is longer than {MaxCharacters:N0} characters, the limit. Give each row its own line.");
            }
        }

        return _line.ToString();
    }

    public void CheckColumns(int separators)
    {
        if (separators >= maxColumns)
        {
            throw Place.Error(
                $"this row has more than {maxColumns:N0} columns, the limit. "
                + "Give each row its own line, and leave out the columns that are not needed.");
        }
    }

    private bool Fill()
    {
        if (_unread.IsEmpty)
            _unread = _block.AsMemory(0, text.Read(_block));
        return !_unread.IsEmpty;
    }
}
