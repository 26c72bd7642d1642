using EnSweep.Programs;

namespace EnSweep.Experiments.Twin;

/// <summary>One run's access to a <see cref="SpinupCache"/>.</summary>
internal sealed class SharedSpinup(SpinupCache cache, RunSpec run, IProgramHost host)
{
    public double[][] States(Func<double[][]> compute) => cache.Get(
        SpinupKeys.OfTruth(run, host), compute, states => TruthStart.BytesOf(states.Length, states[0].Length));

    /// <summary>Its covariance holds three n × n matrices, whose rows are padded to whole vectors.</summary>
    public Climatology Climatology(Func<Climatology> compute) => cache.Get(
        SpinupKeys.OfClimatology(run),
        compute,
        kept => 3L * sizeof(double) * (kept.Mean.Count + 16) * (kept.Mean.Count + 16));
}
