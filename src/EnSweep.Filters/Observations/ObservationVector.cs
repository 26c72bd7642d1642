namespace EnSweep.Filters;

/// <summary>One cycle's observations y, some of which may be missing.</summary>
internal sealed class ObservationVector(Workspace workspace, int size)
{
    private readonly Vector _values = workspace.Vector(size);

    /// <summary>1 for an observation that is there, 0 for a missing one.</summary>
    public Vector Present { get; } = workspace.Vector(size);

    /// <summary>Changes whenever <see cref="Present"/> or the size of Q does. Caches such as R⁻¹ check it.</summary>
    public long Version { get; private set; }

    public bool IsEmpty => !Present.Values.Contains(1);

    public void InvalidateCaches() => Version++;

    public void Set(ReadOnlySpan<double> observations)
    {
        Span<double> values = _values.Values, present = Present.Values;
        for (var i = 0; i < observations.Length; i++)
        {
            var isPresent = double.IsNaN(observations[i]) ? 0.0 : 1.0;
            if (present[i] != isPresent)
                Version++;
            values[i] = isPresent == 0 ? 0 : observations[i];
            present[i] = isPresent;
        }
    }

    public void CopyTo(ObservationVector target)
    {
        _values.CopyTo(target._values);
        Present.CopyTo(target.Present);
        target.Version++;
    }

    public void SaveOrRestore(Archive archive)
    {
        archive.SaveOrRestore(_values);
        archive.SaveOrRestore(Present);
        Version++;
    }

    /// <summary>Replaces each column H(xⱼ) by y − H(xⱼ).</summary>
    public void Innovations(Matrix predicted)
    {
        for (var i = 0; i < size; i++)
        {
            var observed = _values[i];
            foreach (ref var value in predicted.Row(i))
                value = observed - value;
        }
    }

    /// <summary>Whether some value is over a million times its error's standard deviation.</summary>
    public bool IsVeryPrecise(Covariance error)
    {
        for (var i = 0; i < size; i++)
        {
            if (_values[i] * _values[i] > 1e12 * error.Variances[i])
                return true;
        }
        return false;
    }

    /// <summary>into = y − predicted. The entries of missing observations mean nothing, and get no weight.</summary>
    public void Innovation(Vector predicted, Vector into) => Elementwise.Subtract(_values, predicted, into);
}
