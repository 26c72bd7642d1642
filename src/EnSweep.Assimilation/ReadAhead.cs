using System.Collections.Concurrent;

namespace EnSweep.Assimilation;

/// <summary>Lets one stage of a job run ahead of the next, on a thread of its own.</summary>
internal static class ReadAhead
{
    /// <summary>The queue is long enough to bridge a pause, and short enough to keep memory constant.</summary>
    private const int NumbersAhead = 100_000, MaxItems = 1000;

    /// <summary>Yields the source's items, and then its exception. Disposing waits for the thread to end.</summary>
    /// <param name="source">The earlier stage.</param>
    /// <param name="width">How many numbers an item holds.</param>
    public static IEnumerable<T> Of<T>(IEnumerable<T> source, int width)
    {
        using var queue = new BlockingCollection<T>(Math.Clamp(NumbersAhead / width, 1, MaxItems));
        using var abandoned = new CancellationTokenSource();
        var producer = new Task(() => Fill(queue, source, abandoned.Token), TaskCreationOptions.LongRunning);
        producer.Start(TaskScheduler.Default);
        try
        {
            foreach (var item in queue.GetConsumingEnumerable())
                yield return item;
            producer.GetAwaiter().GetResult();
        }
        finally
        {
            abandoned.Cancel();
            Task.WaitAny(producer);
        }
    }

    private static void Fill<T>(BlockingCollection<T> queue, IEnumerable<T> source, CancellationToken abandoned)
    {
        try
        {
            foreach (var item in source)
                queue.Add(item, abandoned);
        }
        finally
        {
            queue.CompleteAdding();
        }
    }
}
