namespace EnSweep.Filters;

/// <summary>
/// Shares local analyses among <see cref="FilterOptions.Threads"/> threads, each with a solver of its own. No analysis
/// reads what another writes, so the bits do not depend on which thread does which.
/// </summary>
/// <param name="problem">Gives the number of threads.</param>
/// <param name="count">The number of sites, or of groups of sites.</param>
/// <param name="newSolver">Makes one thread's solver, which holds its scratch matrices.</param>
internal sealed class ParallelLoop<TSolver>(Problem problem, int count, Func<TSolver> newSolver)
{
    /// <summary>Each thread takes about this many chunks of work, which evens out their speeds.</summary>
    private const int ChunksPerThread = 16;

    private readonly TSolver[] _solvers =
        [.. Enumerable.Range(0, Math.Min(problem.Options.Threads, count)).Select(_ => newSolver())];

    /// <summary>The solver for work that stays on the calling thread.</summary>
    public TSolver First => _solvers[0];

    /// <summary>Calls the work for each index. The state replaces a closure, so one thread allocates nothing.</summary>
    public void Run<TState>(TState state, Action<TState, TSolver, int> work)
    {
        if (_solvers.Length > 1)
        {
            InParallel(state, work);
            return;
        }
        for (var i = 0; i < count; i++)
            work(state, First, i);
    }

    private void InParallel<TState>(TState state, Action<TState, TSolver, int> work)
    {
        var taken = 0;
        var chunk = Math.Max(1, count / (ChunksPerThread * _solvers.Length));
        Threads.Run(_solvers.Length, thread =>
        {
            for (int first; (first = Interlocked.Add(ref taken, chunk) - chunk) < count;)
            {
                for (var i = first; i < Math.Min(first + chunk, count); i++)
                    work(state, _solvers[thread], i);
            }
        });
    }
}
