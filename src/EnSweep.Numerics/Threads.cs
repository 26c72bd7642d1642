using System.Runtime.ExceptionServices;

namespace EnSweep.Numerics;

internal static class Threads
{
    /// <summary>Runs so many shares at once, and waits for all. It throws what the first that failed threw.</summary>
    public static void Run(int shares, Action<int> work)
    {
        var failures = new ExceptionDispatchInfo?[shares];
        Parallel.For(0, shares, share =>
        {
            try
            {
                work(share);
            }
            catch (Exception e)
            {
                failures[share] = ExceptionDispatchInfo.Capture(e);
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
    }
}
