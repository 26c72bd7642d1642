namespace EnSweep.Filters;

/// <summary>
/// An ensemble as its mean x and its normalised anomalies A, with AAᵀ = P. Centred members have only m − 1 degrees of
/// freedom, so A has m − 1 columns, and so has everything in ensemble space.
/// </summary>
internal sealed class Moments(Workspace workspace, Extent variables, int members)
{
    private readonly double _normalisation = Math.Sqrt(members - 1);

    public Vector Mean { get; } = workspace.Vector(variables);

    public Matrix Anomalies { get; } = workspace.Matrix(variables, members - 1);

    /// <summary>x = E1/m and A = (E − x1ᵀ)/√(m − 1).</summary>
    public void Read(Ensemble ensemble) => Centring.Split(ensemble.Values, 1 / _normalisation, Mean, Anomalies);

    /// <summary>E = x1ᵀ + A√(m − 1).</summary>
    public void Write(Ensemble ensemble, double inflation = 1) =>
        Centring.Join(Mean, inflation * _normalisation, Anomalies, ensemble.Values);

    /// <summary>Copies the moments. If the target has more columns, those become zero.</summary>
    public void CopyTo(Moments target)
    {
        Mean.CopyTo(target.Mean);
        target.Anomalies.Clear();
        Anomalies.CopyBlockTo(target.Anomalies);
    }

    /// <summary>into = x + Au.</summary>
    public void StateAt(Vector u, Vector into)
    {
        Dots.Apply(Anomalies, u, into);
        Elementwise.Add(Mean, into, into);
    }

    /// <summary>Sets the mean to x + Au and the anomalies to AT, where x and A are the prior's.</summary>
    public void SetUpdated(Moments prior, Vector u, Matrix transform)
    {
        prior.StateAt(u, Mean);
        Product.Multiply(prior.Anomalies, transform, Anomalies);
    }
}
