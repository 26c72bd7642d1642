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

    private T Keep<T>(T matrix) where T : Matrix
    {
        // Local analyses allocate their rarely needed matrices on first use, from several threads.
        lock (_matrices)
            _matrices.Add(matrix);
        return matrix;
    }
}
