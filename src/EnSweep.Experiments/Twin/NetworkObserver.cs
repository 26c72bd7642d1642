using EnSweep.Experiments.Observing;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Twin;

/// <summary>Observes the truth through a <see cref="Network"/>, and gives the filter each cycle's batch.</summary>
internal sealed class NetworkObserver(TwinSetup setup, Network network)
{
    private readonly BatchSampler _sampler = new(setup.System);
    private readonly ObservationBatch _true = new();
    private readonly Vector _draw = new(network.Count);

    /// <summary>This cycle's observations, with the variances that the filter assumes.</summary>
    public ObservationBatch Batch { get; } = new();

    /// <summary>
    /// Chooses the cycle's stations, and returns a standard normal number for each. A site takes its own from
    /// <paramref name="bySite"/>, so it has the same error in every network. Other stations have a stream of their own.
    /// </summary>
    public Vector Choose(long cycle, Vector bySite)
    {
        _true.Clear();
        Batch.Clear();
        foreach (var station in network.ActiveIn(cycle))
        {
            network.Add(_true, station, value: 0, network.VarianceOf(station, setup.System.ObservationError));
            network.Add(Batch, station, value: 0, network.VarianceOf(station, setup.Assumed.ObservationError));
        }

        if (!network.HasDistinctSites)
            new RandomStream((ulong)setup.Seed, (ulong)RandomPurpose.NetworkErrors, cycle).FillNormal(_draw);
        for (var i = 0; i < _draw.Length && network.HasDistinctSites; i++)
            _draw[i] = bySite[_true.SiteOf(i)];
        return _draw;
    }

    /// <summary>y = H(x) + R^½ξ at the chosen stations, into <see cref="Batch"/> and the vector.</summary>
    public void Observe(Vector truth, long time, Vector draw, Vector into)
    {
        _sampler.Observe(_true, truth, time);
        _sampler.AddErrors(_true, draw.Values);
        _true.Values.CopyTo(Batch.Values);
        _true.Values.CopyTo(into.Values);
    }
}
