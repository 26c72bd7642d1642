namespace EnSweep.Numerics;

/// <summary>
/// The matrices of one filter, allocated once. They are ordinary arrays, since pinned ones would cost a full garbage
/// collection every few runs. The price is that they must be realigned after a collection.
/// </summary>
internal sealed class Workspace
{
    private readonly List<Matrix> _matrices = [];
    private int _collectionsSeen = GC.CollectionCount(0);

    public Matrix Matrix(int rows, int columns) => Keep(new Matrix(rows, columns));

    public Matrix Square(int size) => Matrix(size, size);

    public Vector Vector(int length) => Keep(new Vector(length));

    public Batch Batch(int height, int width = 1) => Keep(new Batch(height, width));

    public Matrix Matrix(Extent rows, Extent columns) => Follow(Matrix(rows.Value, columns.Value), rows, columns);

    public Matrix Square(Extent size) => Matrix(size, size);

    public Vector Vector(Extent length) => Follow(Vector(length.Value), 1, length);

    public Batch Batch(Extent height, int width = 1)
    {
        var batch = Batch(height.Value, width);
        height.OnChange(() => batch.SetHeight(height.Value));
        return batch;
    }

    /// <summary>Realigns the matrices after a collection. It moves them, so no span of theirs may be in use.</summary>
    public void Realign()
    {
        var collections = GC.CollectionCount(0);
        if (collections == _collectionsSeen)
            return;
        _collectionsSeen = collections;
        foreach (var matrix in _matrices)
            matrix.Realign();
    }

    public void ClearPadding()
    {
        foreach (var matrix in _matrices)
            matrix.ClearPadding();
    }

    private static T Follow<T>(T matrix, Extent rows, Extent columns) where T : Matrix
    {
        void Resize() => matrix.Resize(rows.Value, columns.Value);
        rows.OnChange(Resize);
        columns.OnChange(Resize);
        return matrix;
    }

    private T Keep<T>(T matrix) where T : Matrix
    {
        // Local analyses allocate their rarely needed matrices on first use, from several threads.
        lock (_matrices)
            _matrices.Add(matrix);
        return matrix;
    }
}
