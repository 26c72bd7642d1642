namespace EnSweep.Filters;

/// <summary>
/// A distribution of observation errors that is not Gaussian. It is that of ξ in y = H(x) + Lξ, where LLᵀ = R is the
/// Cholesky factorisation. The entries of ξ are independent with variance 1, so the errors' covariance stays R.
/// </summary>
internal abstract record ErrorDistribution
{
    /// <summary>Makes ξ by stretching a standard normal z, so that it is large in the same cycles as z.</summary>
    /// <param name="z">A standard normal number.</param>
    /// <param name="u">A second one, which is independent.</param>
    /// <param name="v">A third one.</param>
    public abstract double FromNormal(double z, double u, double v);

    /// <summary>−2 log of the density at ξ over that at 0. For a Gaussian it would be ξ².</summary>
    public abstract double Cost(double error);
}

/// <summary>The density is proportional to exp(−√2|ξ|).</summary>
internal sealed record LaplaceErrors : ErrorDistribution
{
    /// <summary>It is a Gaussian whose variance is exponential, as ½(u² + v²) is.</summary>
    public override double FromNormal(double z, double u, double v) => z * Math.Sqrt((u * u + v * v) / 2);

    public override double Cost(double error) => Math.Sqrt(8) * Math.Abs(error);
}

/// <summary>
/// Student's t with ν > 2 degrees of freedom. The density is proportional to (1 + ξ²/(ν − 2))^−(ν+1)/2.
/// </summary>
internal sealed record StudentErrors(double Degrees) : ErrorDistribution
{
    /// <summary>
    /// The polar method (Bailey 1994), with the angle of the point (z, u) and the uniform number exp(−s/2), where
    /// s = z² + u². So it rejects nothing:   ξ = z·√[(ν − 2)(exp(s/ν) − 1)/s]
    /// </summary>
    public override double FromNormal(double z, double u, double v) => z * z + u * u is > 0 and var s
        ? z * Math.Sqrt((Degrees - 2) * (PortableMath.Exp(s / Degrees) - 1) / s)
        : 0;

    public override double Cost(double error) => 1 + error * error / (Degrees - 2) is var x && double.IsFinite(x)
        ? (Degrees + 1) * PortableMath.Log(x)
        : x;
}
