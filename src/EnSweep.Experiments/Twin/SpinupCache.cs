namespace EnSweep.Experiments.Twin;

/// <summary>
/// Keeps the spun-up truths and the climatologies of a node, for all its threads. A value must follow from its key
/// alone, so that dropping one costs time and changes no result. Those unused for the longest are dropped first.
/// </summary>
/// <param name="capacity">The bytes that it may keep.</param>
public sealed class SpinupCache(long capacity)
{
    internal const int MaxEntries = 4096;

    /// <summary>The bytes of an entry besides its value's numbers, on the high side.</summary>
    internal const int Overhead = 2048;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Entry> _kept = [];

    /// <summary>The values that threads are computing. The result is null if the thread has failed.</summary>
    private readonly Dictionary<string, Task<object?>> _underWay = [];

    private long _capacity = capacity;
    private long _uses;

    /// <summary>The bytes that it keeps now.</summary>
    public long Bytes { get; private set; }

    /// <summary>Sets the bytes that it may keep, and drops what no longer fits.</summary>
    public void Resize(long bytes)
    {
        lock (_gate)
        {
            _capacity = bytes;
            DropExcess();
        }
    }

    /// <summary>
    /// Returns the key's value, which nobody may change. If another thread is computing it, this one waits. A failure
    /// is not kept, since it may be the fault of one thread's copy of a program: each waiting thread tries for itself.
    /// </summary>
    internal T Get<T>(string key, Func<T> compute, Func<T, long> bytesOf)
        where T : class
    {
        var mine = new TaskCompletionSource<object?>();
        Task<object?>? others;
        lock (_gate)
        {
            if (_kept.TryGetValue(key, out var entry))
            {
                entry.LastUse = ++_uses;
                return (T)entry.Value;
            }

            if (!_underWay.TryGetValue(key, out others))
                _underWay.Add(key, mine.Task);
        }

        var value = (T?)others?.Result;
        try
        {
            return value ??= Keep(key, compute(), bytesOf);
        }
        finally
        {
            if (others is null)
            {
                lock (_gate)
                    _underWay.Remove(key);
                mine.SetResult(value);
            }
        }
    }

    private T Keep<T>(string key, T value, Func<T, long> bytesOf)
        where T : class
    {
        var bytes = bytesOf(value) + Overhead;
        lock (_gate)
        {
            if (bytes <= _capacity && _kept.TryAdd(key, new Entry(value, bytes) { LastUse = ++_uses }))
                Bytes += bytes;
            DropExcess();
        }

        return value;
    }

    private void DropExcess()
    {
        while (_kept.Count > (Bytes > _capacity ? 0 : MaxEntries))
        {
            var (key, oldest) = _kept.MinBy(pair => pair.Value.LastUse);
            _kept.Remove(key);
            Bytes -= oldest.Bytes;
        }
    }

    private sealed record Entry(object Value, long Bytes)
    {
        public long LastUse { get; set; }
    }
}
