namespace EnSweep.Cluster.Scheduling;

/// <summary>
/// Finds the runs that kill their nodes. Nodes also die by themselves, and runs share them, so a death counts only
/// until the run's next checkpoint, and only deaths with the run alone on its node convict it.
/// </summary>
internal sealed class Suspects
{
    private const int DeathsToSuspect = 2;
    private const int TrialsToConvict = 2;

    private readonly Dictionary<RunState, List<Death>> _deaths = [];

    /// <summary>The runs that may be computed only with a node to themselves.</summary>
    public IEnumerable<RunState> All => _deaths.Keys.Where(Contains);

    public bool Contains(RunState run) => _deaths.GetValueOrDefault(run)?.Count >= DeathsToSuspect;

    /// <summary>Notes that the run's node died under it.</summary>
    /// <returns>The reason to fail the run, once it is convicted.</returns>
    public string? Accuse(RunState run, Lease lease)
    {
        if (!_deaths.TryGetValue(run, out var deaths))
            _deaths[run] = deaths = [];
        deaths.Add(new Death(lease.Node.Offer.Node, lease.IsTrial));
        return deaths.Count(death => death.WasAlone) < TrialsToConvict ? null
            : $"its node died {deaths.Count} times in a row under it, {TrialsToConvict} times with no other run there";
    }

    /// <summary>The run has come further, or has ended.</summary>
    public void Clear(RunState run)
    {
        _deaths.Remove(run);
        run.Lease?.IsTrial = false;
    }

    /// <summary>A node that was given up has come back, so nothing killed it.</summary>
    /// <returns>The runs that it counted against.</returns>
    public List<RunState> Forgive(string node) =>
        [.. _deaths.Where(entry => entry.Value.RemoveAll(death => death.Node == node) > 0).Select(entry => entry.Key)];

    private readonly record struct Death(string Node, bool WasAlone);
}
