namespace EnSweep.Filters;

/// <summary>One cycle's observations y, some of which may be missing.</summary>
internal sealed class ObservationVector(Problem problem)
{
    private readonly ObservingSystem _observing = problem.Observing;
    private readonly Vector _values = problem.Workspace.Vector(problem.Observations);
    private long _changes;

    /// <summary>1 for an observation that is there, 0 for a missing one.</summary>
    public Vector Present { get; } = problem.Workspace.Vector(problem.Observations);

    /// <summary>Changes with <see cref="Present"/>, H, R and the size of Q. Caches such as R⁻¹ check it.</summary>
    public long Version => _changes + _observing.Version;

    public bool IsEmpty => !Present.Values.Contains(1);

    public void InvalidateCaches() => _changes++;

    public void Set(ReadOnlySpan<double> observations)
    {
        Span<double> values = _values.Values, present = Present.Values;
        for (var i = 0; i < observations.Length; i++)
        {
            var isPresent = double.IsNaN(observations[i]) ? 0.0 : 1.0;
            if (present[i] != isPresent)
                _changes++;
            values[i] = isPresent == 0 ? 0 : observations[i];
            present[i] = isPresent;
        }
    }

    public void CopyTo(ObservationVector target)
    {
        _observing.CopyTo(target._observing);
        _values.CopyTo(target._values);
        Present.CopyTo(target.Present);
        target._changes++;
    }

    public void SaveOrRestore(Archive archive)
    {
        _observing.SaveOrRestore(archive);
        archive.SaveOrRestore(_values);
        archive.SaveOrRestore(Present);
        _changes++;
    }

    /// <summary>Replaces each column H(xⱼ) by y − H(xⱼ).</summary>
    public void Innovations(Matrix predicted)
    {
        for (var i = 0; i < _values.Length; i++)
        {
            var observed = _values[i];
            foreach (ref var value in predicted.Row(i))
                value = observed - value;
        }
    }

    /// <summary>Whether some value is over a million times its error's standard deviation.</summary>
    public bool IsVeryPrecise()
    {
        for (var i = 0; i < _values.Length; i++)
        {
            if (_values[i] * _values[i] > 1e12 * _observing.Variances[i])
                return true;
        }
        return false;
    }

    /// <summary>into = y − predicted. The entries of missing observations mean nothing, and get no weight.</summary>
    public void Innovation(Vector predicted, Vector into) => Elementwise.Subtract(_values, predicted, into);
}
