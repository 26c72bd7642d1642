namespace EnSweep.Filters;

/// <summary>
/// Shares local analyses among <see cref="FilterOptions.Threads"/> threads, each with tools of its own. No analysis
/// reads what another writes, so the bits do not depend on who does which.
/// </summary>
internal sealed class Crew<TTools>
{
    /// <summary>So many pieces for each thread even out their speeds.</summary>
    private const int Pieces = 16;

    private readonly TTools[] _tools;
    private readonly int _jobs;

    /// <param name="problem">Gives the threads.</param>
    /// <param name="jobs">The sites, or groups of sites.</param>
    /// <param name="equip">Makes one thread's tools.</param>
    public Crew(Problem problem, int jobs, Func<TTools> equip)
    {
        _jobs = jobs;
        _tools = [.. Enumerable.Range(0, Math.Min(problem.Options.Threads, jobs)).Select(_ => equip())];
    }

    /// <summary>For work that is not worth sharing.</summary>
    public TTools First => _tools[0];

    /// <summary>Does every job. The state spares a closure, so that one thread allocates nothing.</summary>
    public void Each<TState>(TState state, Action<TState, TTools, int> work)
    {
        if (_tools.Length > 1)
        {
            Share(state, work);
            return;
        }
        for (var job = 0; job < _jobs; job++)
            work(state, First, job);
    }

    private void Share<TState>(TState state, Action<TState, TTools, int> work)
    {
        var (taken, piece) = (0, Math.Max(1, _jobs / (Pieces * _tools.Length)));
        Threads.Run(_tools.Length, thread =>
        {
            for (int first; (first = Interlocked.Add(ref taken, piece) - piece) < _jobs;)
            {
                for (var job = first; job < Math.Min(first + piece, _jobs); job++)
                    work(state, _tools[thread], job);
            }
        });
    }
}
