namespace EnSweep.Cluster.Scheduling;

/// <summary>
/// Finds the runs that kill their nodes. Nodes also die for other reasons, and runs share them. So a death counts only
/// until the run's next checkpoint, and a run fails only for deaths when it had the node to itself.
/// </summary>
internal sealed class Suspects
{
    private const int DeathsToSuspect = 2;
    private const int LoneDeathsToFail = 2;

    private readonly Dictionary<RunState, List<Death>> _deaths = [];

    /// <summary>The runs that may be computed only with a node to themselves.</summary>
    public IEnumerable<RunState> All => _deaths.Keys.Where(Contains);

    public bool Contains(RunState run) => _deaths.GetValueOrDefault(run)?.Count >= DeathsToSuspect;

    /// <summary>Notes that the run's node died under it.</summary>
    /// <returns>The reason to fail the run, or null if the evidence is not enough yet.</returns>
    public string? RecordDeath(RunState run, Lease lease)
    {
        if (!_deaths.TryGetValue(run, out var deaths))
            _deaths[run] = deaths = [];
        deaths.Add(new Death(lease.Node.Offer.Node, lease.IsIsolated));
        return deaths.Count(death => death.WasAlone) < LoneDeathsToFail ? null
            : $"its node died {deaths.Count} times in a row under it, {LoneDeathsToFail} times with no other run there";
    }

    /// <summary>Forgets the deaths, because the run has reached a checkpoint or has ended.</summary>
    public void Clear(RunState run)
    {
        _deaths.Remove(run);
        run.Lease?.IsIsolated = false;
    }

    /// <summary>Forgets the death of a node that has come back.</summary>
    /// <returns>The runs that were suspected of that death.</returns>
    public List<RunState> ForgetDeathOf(string node) =>
        [.. _deaths.Where(entry => entry.Value.RemoveAll(death => death.Node == node) > 0).Select(entry => entry.Key)];

    private readonly record struct Death(string Node, bool WasAlone);
}
