using System.Runtime.InteropServices;

namespace EnSweep.Filters;

/// <summary>
/// The H and R of the last <see cref="ObservationBatch"/>. With the system's function f, its H₀ and its R₀:
///   H(x)ᵢ = f(H₀(x)ₛ) at the site s, and f(Σₖ wₖxₖ) at a position with the corners k and their weights wₖ
///   R has the batch's variances, and the correlations that R₀ has between the sites
/// A matrix needs a row, so an empty batch stands as one observation that is missing.
/// </summary>
internal sealed class BatchObservingSystem : ObservingSystem
{
    private readonly ObservationBatch _batch = new();
    private readonly Action<Ensemble>? _function;

    /// <summary>H₀, if it only picks variables. Sites that are not observed then cost nothing.</summary>
    private readonly StridedObservations? _picks;

    /// <summary>For any other H₀, room for all its values. A cycle observes ensembles of a few sizes in turn.</summary>
    private readonly Dictionary<int, Ensemble> _allByMembers = [];

    private readonly Vector _values;
    private readonly HashSet<int> _seen = [];
    private readonly List<Point3> _places = [];
    private double[] _clipped = [];

    public BatchObservingSystem(Workspace workspace, StateSpace system) : base(system, Extent.Changing())
    {
        _function = system.Batches!.Function;
        _picks = system.Observations as StridedObservations is { IsLinear: true } strided ? strided : null;
        _values = workspace.Vector(Count);
        Variances = workspace.Vector(Count);
        Variances[0] = 1;
    }

    public override Vector Variances { get; }

    /// <summary>Takes a batch's H and R. If only its values are new, the version stays.</summary>
    /// <exception cref="ArgumentException">The batch does not suit the system. Nothing has changed.</exception>
    public void Load(ObservationBatch batch)
    {
        if (batch.ObservesLike(_batch))
            return;
        Check(batch);
        batch.CopyTo(_batch);
        Version++;
        Count.Value = Math.Max(1, batch.Count);
        Variances[0] = 1;
        for (var i = 0; i < batch.Count; i++)
            Variances[i] = System.VarianceOf(batch, i) / (UnitOf(i) * UnitOf(i));
    }

    /// <summary>The loaded batch's values in the schemes' units, valid until the next call.</summary>
    public ReadOnlySpan<double> ToScaled(ReadOnlySpan<double> values)
    {
        _values[0] = double.NaN;
        for (var i = 0; i < values.Length; i++)
            _values[i] = values[i] / UnitOf(i);
        return _values.Values;
    }

    public void ToUserUnits(Span<double> mean, Span<double> variance)
    {
        for (var i = 0; i < mean.Length; i++)
        {
            mean[i] *= UnitOf(i);
            variance[i] *= UnitOf(i) * UnitOf(i);
        }
    }

    public override int VariableOf(int observation) =>
        _batch.Count == 0 ? 0 : _picks!.SiteOf(_batch.SiteOf(observation));

    public override void Observe(Ensemble states, Ensemble observed, long time)
    {
        observed.Values.Clear();
        Ensemble? all = null;
        for (var i = 0; i < _batch.Count; i++)
        {
            var site = _batch.SiteOf(i);
            var row = observed.Row(i);
            if (site >= 0 && _picks is null)
                (all ??= ObserveAll(states, time)).Row(site).CopyTo(row);
            else if (System.IsSelection)
                states.Row(VariableOf(i)).CopyTo(row);
            else if (site >= 0)
                AddVariable(states, VariableOf(i), weight: 1, row);
            for (var k = 0; site < 0 && k < _batch.VariablesOf(i).Length; k++)
                AddVariable(states, _batch.VariablesOf(i)[k], _batch.WeightsOf(i)[k], row);
        }
        if (_batch.Count > 0)
            _function?.Invoke(observed);
    }

    public override void CopyErrorsTo(Matrix into)
    {
        var all = System.ObservationError;
        into.Clear();
        for (var i = 0; i < into.Rows; i++)
        {
            into[i, i] = Variances[i];
            for (var j = 0; j < i && !HasIndependentErrors; j++)
            {
                int one = _batch.SiteOf(i), other = _batch.SiteOf(j);
                into[i, j] = into[j, i] = all[one, other]
                    * Math.Sqrt(Variances[i] / all.Variances[one]) * Math.Sqrt(Variances[j] / all.Variances[other]);
            }
        }
    }

    public override ReadOnlySpan<Point3> Locate(Point3[] sites)
    {
        _places.Clear();
        for (var i = 0; i < _batch.Count; i++)
            _places.Add(_batch.SiteOf(i) is >= 0 and var site ? sites[site] : _batch.PositionOf(i));
        return CollectionsMarshal.AsSpan(_places);
    }

    /// <summary>For an observation Σₖ wₖxₖ, the variance is Σₖ Σₗ wₖwₗCₖₗ.</summary>
    public override bool TryObserveVariances(Covariance covariance, Span<double> into)
    {
        if (System.IsSelection || _picks is null || _function is not null)
            return base.TryObserveVariances(covariance, into);
        into.Clear();
        for (var i = 0; i < _batch.Count; i++)
        {
            var isAtSite = _batch.SiteOf(i) >= 0;
            ReadOnlySpan<int> variables = isAtSite ? [VariableOf(i)] : _batch.VariablesOf(i);
            ReadOnlySpan<double> weights = isAtSite ? [1] : _batch.WeightsOf(i);
            for (var k = 0; k < variables.Length; k++)
            {
                for (var l = 0; l < variables.Length; l++)
                {
                    into[i] += weights[k] * ScaleOf(variables[k]) * weights[l] * ScaleOf(variables[l])
                        * covariance[variables[k], variables[l]];
                }
            }
        }
        return true;
    }

    public override void CopyTo(ObservingSystem target) => ((BatchObservingSystem)target).Load(_batch);

    public override void SaveOrRestore(Archive archive)
    {
        var batch = archive.IsRestoring ? new ObservationBatch() : _batch;
        batch.SaveOrRestore(archive);
        try
        {
            Load(batch);
        }
        catch (ArgumentException error)
        {
            throw new InvalidDataException("The saved observations do not suit this system.", error);
        }
    }

    private double ScaleOf(int variable) => System.StateUnits?[variable] ?? 1;

    /// <summary>An observation that picks a variable is scaled like it, so that H stays a plain selection.</summary>
    private double UnitOf(int observation) => System.IsSelection ? ScaleOf(VariableOf(observation)) : 1;

    /// <summary>Adds a variable's share, in the user's units. The function gets no value out of bounds.</summary>
    private void AddVariable(Ensemble states, int variable, double weight, Span<double> sums)
    {
        var values = states.Row(variable);
        if (_function is not null && System.Bounds is { } bounds && variable < bounds.Size)
        {
            if (_clipped.Length < values.Length)
                _clipped = new double[values.Length];
            values.CopyTo(_clipped);
            values = _clipped.AsSpan(0, values.Length);
            bounds.Clip(variable, values);
        }
        var factor = weight * ScaleOf(variable);
        for (var member = 0; member < sums.Length; member++)
            sums[member] += factor * values[member];
    }

    private Ensemble ObserveAll(Ensemble states, long time)
    {
        if (!_allByMembers.TryGetValue(states.Members, out var all))
            _allByMembers[states.Members] = all = new Ensemble(System.Observations.Size, states.Members);
        System.Observations.Observe(states, all, time);
        return all;
    }

    private void Check(ObservationBatch batch)
    {
        _seen.Clear();
        for (var i = 0; i < batch.Count; i++)
        {
            if (FaultOf(batch, i) is { } fault)
                throw new ArgumentException($"Observation {i + 1} of the batch {fault}", nameof(batch));
        }
    }

    private string? FaultOf(ObservationBatch batch, int observation)
    {
        var site = batch.SiteOf(observation);
        if (site >= System.Observations.Size)
            return $"is at the site {site}, but the system's H has the sites 0 to {System.Observations.Size - 1}.";
        if (batch.VariablesOf(observation).ContainsAnyExceptInRange(0, System.Model.Size - 1))
            return "is interpolated on the grid of a larger model. Make the grid from this system's geometry.";
        if ((HasIndependentErrors && !System.Batches!.HasDistinctSites) || (site >= 0 && _seen.Add(site)))
            return null;
        var fault = site < 0 ? "is at a position" : $"repeats the site {site}";
        return HasIndependentErrors
            ? $"{fault}, but the system says that its batches have distinct sites. Unset HasDistinctSites."
            : $"{fault}, but R has correlations, which it gives only between distinct sites. Use a diagonal R.";
    }
}
