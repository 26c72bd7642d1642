using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Tests.Twin;

public class SpinupCacheTests
{
    private const int Size = 1000;
    private const int Entry = Size + SpinupCache.Overhead;

    private readonly List<string> _computed = [];

    [Fact]
    public void Value_unused_for_the_longest_is_dropped_first()
    {
        var cache = new SpinupCache(2 * Entry);

        Use(cache, "a", "b", "a", "c", "a", "b");

        Assert.Equal(["a", "b", "c", "b"], _computed);
        Assert.Equal(2 * Entry, cache.Bytes);
    }

    [Fact]
    public void Value_that_is_too_large_is_returned_and_drops_no_other()
    {
        var cache = new SpinupCache(Entry);
        Use(cache, "a");

        Assert.Equal("large", cache.Get("b", () => "large", _ => Size + 1));

        Use(cache, "a");
        Assert.Equal(["a"], _computed);
    }

    [Theory]
    [InlineData(Entry, Entry)]
    [InlineData(-1, 0)]
    public void Shrinking_gives_the_memory_back_at_once(long capacity, long kept)
    {
        var cache = new SpinupCache(3 * Entry);
        Use(cache, "a", "b", "c");

        cache.Resize(capacity);

        Assert.Equal(kept, cache.Bytes);
    }

    [Fact]
    public void Number_of_entries_is_bounded_however_large_the_memory()
    {
        var cache = new SpinupCache(long.MaxValue);

        Use(cache, [.. Enumerable.Range(0, SpinupCache.MaxEntries + 5).Select(i => $"{i}")]);

        Assert.Equal((long)SpinupCache.MaxEntries * Entry, cache.Bytes);
    }

    [Theory]
    [InlineData(Entry)]
    [InlineData(0)]
    public void Threads_that_need_one_value_at_once_compute_it_once_and_hold_up_no_other_key(long capacity)
    {
        var cache = new SpinupCache(capacity);
        string? ofWaiter = null;
        var waiter = new Thread(() => ofWaiter = cache.Get("a", () => "second", _ => Size));

        cache.Get("a", () =>
        {
            StartUntilBlocked(waiter);
            Assert.Equal("other", cache.Get("b", () => "other", _ => Size));
            return "first";
        }, _ => Size);
        waiter.Join();

        Assert.Equal("first", ofWaiter);
    }

    [Fact]
    public void Failure_reaches_only_the_thread_that_had_it()
    {
        var cache = new SpinupCache(Entry);
        string? ofWaiter = null;
        var waiter = new Thread(() => ofWaiter = cache.Get("a", () => "second", _ => Size));

        Assert.Throws<OperationCanceledException>(() => cache.Get<string>("a", () =>
        {
            StartUntilBlocked(waiter);
            throw new OperationCanceledException();
        }, _ => Size));
        waiter.Join();

        Assert.Equal(("second", "second"), (ofWaiter, cache.Get("a", () => "third", _ => Size)));
    }

    /// <summary>A starting thread may look blocked for a moment, so it must look so many times in a row.</summary>
    private static void StartUntilBlocked(Thread thread)
    {
        thread.Start();
        var inARow = 0;
        Assert.True(SpinWait.SpinUntil(
            () => (inARow = thread.ThreadState == ThreadState.WaitSleepJoin ? inARow + 1 : 0) > 50,
            TimeSpan.FromMinutes(1)));
    }

    private void Use(SpinupCache cache, params string[] keys)
    {
        foreach (var key in keys)
        {
            Assert.Equal(key, cache.Get(key, () =>
            {
                _computed.Add(key);
                return key;
            }, _ => Size));
        }
    }
}
