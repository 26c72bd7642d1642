using System.Runtime.ExceptionServices;

namespace EnSweep.Numerics;

internal static class Threads
{
    /// <summary>
    /// Calls work(0) to work(count − 1) in parallel and waits for all. Then it rethrows the exception of the lowest
    /// index that failed, so the error does not depend on timing.
    /// </summary>
    public static void Run(int count, Action<int> work)
    {
        var failures = new ExceptionDispatchInfo?[count];
        Parallel.For(0, count, index =>
        {
            try
            {
                work(index);
            }
            catch (Exception e)
            {
                failures[index] = ExceptionDispatchInfo.Capture(e);
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
    }
}
