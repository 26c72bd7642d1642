namespace EnSweep.Numerics;

/// <summary>A pointer to the entries of a batch.</summary>
internal readonly ref struct Entries<V> where V : unmanaged, ILanes<V>
{
    private readonly ref V _first;

    [MethodImpl(Inline)]
    public Entries(ref V first) => _first = ref first;

    public ref V this[nint index]
    {
        [MethodImpl(Inline)]
        get => ref Unsafe.Add(ref _first, index);
    }

    public ref V this[Spacing<V> spacing]
    {
        [MethodImpl(Inline)]
        get => ref Unsafe.AddByteOffset(ref _first, spacing.Bytes);
    }

    [MethodImpl(Inline)]
    public static Entries<V> operator +(Entries<V> entries, Spacing<V> spacing) => new(ref entries[spacing]);

    [MethodImpl(Inline)]
    public static Entries<V> operator +(Entries<V> entries, nint count) => new(ref entries[count]);

    [MethodImpl(Inline)]
    public void AddToDiagonal(V value, nint size)
    {
        for (nint at = 0, end = size * size; at < end; at += size + 1)
            this[at] += value;
    }
}

/// <summary>A distance between entries, kept in bytes because the JIT would scale a count at every use.</summary>
internal readonly struct Spacing<V> where V : unmanaged, ILanes<V>
{
    [MethodImpl(Inline)]
    private Spacing(nint bytes) => Bytes = bytes;

    public nint Bytes { get; }

    public Spacing<V> Next
    {
        [MethodImpl(Inline)]
        get => new(Bytes + Unsafe.SizeOf<V>());
    }

    public Spacing<V> Twice
    {
        [MethodImpl(Inline)]
        get => new(2 * Bytes);
    }

    [MethodImpl(Inline)]
    public static Spacing<V> Of(nint entries) => new(entries * Unsafe.SizeOf<V>());
}
