namespace EnSweep.Filters.Tests;

/// <summary>A matrix as a user's model or observation operator.</summary>
internal sealed class LinearMap(Mat matrix, bool saysLinear = true, int[]? sites = null) : IModel, ILocatedObservations
{
    public int Size => matrix.RowCount;

    public bool IsLinear => saysLinear;

    public int SiteOf(int observation) => sites?[observation] ?? observation;

    public void Advance(Ensemble ensemble, int steps) => (matrix.Power(steps) * ensemble.ToMatrix()).CopyTo(ensemble);

    public void Observe(Ensemble states, Ensemble observed) => (matrix * states.ToMatrix()).CopyTo(observed);
}
