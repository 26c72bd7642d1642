using System.Collections.Concurrent;

namespace EnSweep.Assimilation;

/// <summary>Lets one stage of a job run ahead of the next, on a thread of its own.</summary>
internal static class Relay
{
    /// <summary>Enough to bridge a pause in either stage, and few enough to keep the memory level.</summary>
    private const int NumbersAhead = 100_000, MostItems = 1000;

    /// <summary>The same items, and the same exception after them. Once disposed of, it has left the source.</summary>
    /// <param name="source">The earlier stage.</param>
    /// <param name="width">The numbers in an item.</param>
    public static IEnumerable<T> Ahead<T>(IEnumerable<T> source, int width)
    {
        using var queue = new BlockingCollection<T>(Math.Clamp(NumbersAhead / width, 1, MostItems));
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
