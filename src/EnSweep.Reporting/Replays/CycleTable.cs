using EnSweep.Storage.Tables;
using Parquet;
using Parquet.Schema;

namespace EnSweep.Reporting.Replays;

/// <summary>A Parquet file that is written as its rows come: <c>cycle</c>, from 1, and some real columns.</summary>
internal sealed class CycleTable : IDisposable
{
    private const int MaxRowsInGroup = 20_000, MaxValuesInGroup = 1 << 22;

    /// <summary>The writer keeps a description of each column of each row group in memory until the end.</summary>
    private const int MaxChunks = 200_000;

    private readonly DataField<int> _cycle = new("cycle");
    private readonly DataField[] _fields;
    private readonly double[][] _columns;
    private readonly double?[] _column;
    private readonly DraftFile _draft;
    private readonly ParquetWriter _writer;
    private int _written, _rows;

    /// <exception cref="BadInputException">The table would be too large.</exception>
    public CycleTable(string path, IReadOnlyList<string> names, int cycles)
    {
        var rowsInGroup = Math.Clamp(MaxValuesInGroup / names.Count, 1, Math.Min(cycles, MaxRowsInGroup));
        var maxCycles = (long)(MaxChunks / names.Count) * rowsInGroup;
        if (cycles > maxCycles && rowsInGroup < MaxRowsInGroup)
        {
            throw new BadInputException(
                $"{path}: a table of {names.Count:N0} columns is limited to {maxCycles:N0} cycles. "
                + "Leave out --states, or run a shorter sweep.");
        }

        _fields = [.. names.Select(name => new DataField<double?>(name))];
        _columns = [.. names.Select(_ => new double[rowsInGroup])];
        _column = new double?[rowsInGroup];
        _draft = new DraftFile(path);
        _writer = ParquetWriter.CreateAsync(new ParquetSchema([_cycle, .. _fields]), _draft.Stream).Result;
        _writer.CustomMetadata = TableFormat.Metadata();
    }

    /// <summary>Adds a row. NaN is stored as null, and an empty row as all nulls.</summary>
    public void Add(params ReadOnlySpan<double> row)
    {
        for (var i = 0; i < _columns.Length; i++)
            _columns[i][_rows] = row.IsEmpty ? double.NaN : row[i];
        if (++_rows == _column.Length)
            WriteGroupAsync().GetAwaiter().GetResult();
    }

    public void Commit()
    {
        if (_rows > 0)
            WriteGroupAsync().GetAwaiter().GetResult();
        _writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        _draft.Commit();
    }

    public void Dispose() => _draft.Dispose();

    private async Task WriteGroupAsync()
    {
        using var group = _writer.CreateRowGroup();
        await group.WriteAsync<int>(_cycle, Enumerable.Range(_written + 1, _rows).ToArray().AsMemory());
        foreach (var (field, values) in _fields.Zip(_columns))
        {
            for (var row = 0; row < _rows; row++)
                _column[row] = double.IsNaN(values[row]) ? null : values[row];
            await group.WriteAsync<double>(field, _column.AsMemory(0, _rows));
        }

        _written += _rows;
        _rows = 0;
    }
}
