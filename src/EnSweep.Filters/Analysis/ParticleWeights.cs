namespace EnSweep.Filters;

/// <summary>
/// The particles' weights. They are kept as logarithms, of which the largest is 0, so that a weight too small for a
/// double can still recover.
/// </summary>
internal sealed class ParticleWeights
{
    private readonly Vector _logarithms;

    public ParticleWeights(Workspace workspace, int particles)
    {
        _logarithms = workspace.Vector(particles);
        Normalised = workspace.Vector(particles);
        MakeEqual();
    }

    /// <summary>The weights themselves, which sum to 1.</summary>
    public Vector Normalised { get; }

    /// <summary>1/Σwⱼ², from 1 if one particle has all the weight to m if the weights are equal.</summary>
    public double EffectiveSize => 1 / Dots.SumOfSquares(Normalised);

    public void MakeEqual()
    {
        _logarithms.Clear();
        Normalised.Values.Fill(1.0 / Normalised.Length);
    }

    /// <summary>log wⱼ = log of the prior weight − ½ × the particle's cost.</summary>
    public void SetUpdated(ParticleWeights prior, Vector costs)
    {
        for (var j = 0; j < _logarithms.Length; j++)
            _logarithms[j] = prior._logarithms[j] - costs[j] / 2;
        Normalise();
    }

    public void CopyTo(ParticleWeights target)
    {
        _logarithms.CopyTo(target._logarithms);
        Normalised.CopyTo(target.Normalised);
    }

    public void SaveOrRestore(Archive archive)
    {
        archive.SaveOrRestore(_logarithms);
        if (!archive.IsRestoring)
            return;

        // Release 0.2.0 saved the weights themselves. Some of those are positive, and none of the logarithms is.
        if (Largest() > 0)
        {
            foreach (ref var value in _logarithms.Values)
                value = value > 0 ? PortableMath.Log(value) : double.NegativeInfinity;
        }
        Normalise();
    }

    private void Normalise()
    {
        double largest = Largest(), sum = 0;
        for (var j = 0; j < _logarithms.Length; j++)
        {
            _logarithms[j] -= largest;
            sum += Normalised[j] = PortableMath.Exp(_logarithms[j]);
        }
        foreach (ref var weight in Normalised.Values)
            weight /= sum;
    }

    private double Largest()
    {
        var largest = double.NegativeInfinity;
        foreach (var value in _logarithms.Values)
            largest = Math.Max(largest, value);
        return largest;
    }
}
