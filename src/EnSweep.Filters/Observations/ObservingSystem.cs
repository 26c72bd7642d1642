namespace EnSweep.Filters;

/// <summary>
/// The H and R of one cycle, as the schemes see them. Those of this class are the system's own in every cycle, and
/// those of a <see cref="BatchObservingSystem"/> change.
/// </summary>
internal class ObservingSystem(StateSpace system, Extent count)
{
    /// <summary>The number of observations, p.</summary>
    public Extent Count => count;

    /// <summary>Changes whenever H or R does.</summary>
    public long Version { get; protected set; }

    /// <summary>Whether R is diagonal, which is so in all cycles or in none.</summary>
    public bool HasIndependentErrors => system.ObservationError.IsDiagonal;

    /// <summary>The diagonal of R.</summary>
    public virtual Vector Variances => system.ObservationError.Variances;

    protected StateSpace System => system;

    public static ObservingSystem For(Workspace workspace, StateSpace system) => system.Batches is null
        ? new ObservingSystem(system, system.Observations.Size)
        : new BatchObservingSystem(workspace, system);

    /// <summary>The variable that an observation picks, if the system <see cref="StateSpace.IsSelection"/>.</summary>
    public virtual int VariableOf(int observation) => ((StridedObservations)system.Observations).SiteOf(observation);

    public virtual void Observe(Ensemble states, Ensemble observed, long time) =>
        system.Observations.Observe(states, observed, time);

    /// <summary>into = R.</summary>
    public virtual void CopyErrorsTo(Matrix into) => system.ObservationError.CopyTo(into);

    /// <summary>Where each observation lies, given where the system's sites do. Valid until the next call.</summary>
    public virtual ReadOnlySpan<Point3> Locate(Point3[] sites) => sites;

    /// <summary>Writes the diagonal of HCHᵀ, unless that needs H to be applied to an ensemble.</summary>
    public virtual bool TryObserveVariances(Covariance covariance, Span<double> into)
    {
        if (!system.IsSelection)
            return false;
        for (var i = 0; i < into.Length; i++)
            into[i] = covariance.Variances[VariableOf(i)];
        return true;
    }

    /// <summary>Gives this cycle's H and R to another instance for the same system.</summary>
    public virtual void CopyTo(ObservingSystem target)
    {
    }

    public virtual void SaveOrRestore(Archive archive)
    {
    }
}
