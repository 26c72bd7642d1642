namespace EnSweep.Filters;

/// <summary>
/// The factors of ETD-RK4 (Cox and Matthews 2002) for one pair of Kuramoto-Sivashinsky's modes. A mode of wavenumber κ
/// obeys v′ = (κ² − κ⁴)·v − ½iκ·F(u²). Below, z = dt·(κ² − κ⁴), and the φ functions are taken at z. The weights act
/// on the transform F(u²), so they include −½iκ and the transform's 2/n.
/// </summary>
internal readonly struct EtdCoefficients
{
    /// <summary>exp(z/2).</summary>
    public readonly FourierMultiplier HalfDecay;

    /// <summary>Q = ½dt·φ₁(z/2).</summary>
    public readonly FourierMultiplier HalfWeight;

    /// <summary>(exp(z/2) − 1)·Q.</summary>
    public readonly FourierMultiplier FirstInLastTrial;

    /// <summary>2Q.</summary>
    public readonly FourierMultiplier ThirdInLastTrial;

    /// <summary>dt·(φ₁ − 3φ₂ + 4φ₃).</summary>
    public readonly FourierMultiplier FirstWeight;

    /// <summary>dt·(2φ₂ − 4φ₃).</summary>
    public readonly FourierMultiplier MiddleWeight;

    /// <summary>dt·(4φ₃ − φ₂).</summary>
    public readonly FourierMultiplier LastWeight;

    /// <summary>Computes the factors of the modes k and n/2 − k.</summary>
    public EtdCoefficients(int k, int size, double length, double dt)
    {
        double Wavenumber(int mode) => 2 * Math.PI * mode / length;
        double Z(int mode) => dt * Square(Wavenumber(mode)) * (1 - Square(Wavenumber(mode)));
        FourierMultiplier Weight(Func<double, double> ofZ) =>
            FourierMultiplier.Imaginary(k, size, mode => -Wavenumber(mode) / size * dt * ofZ(Z(mode)));

        HalfDecay = FourierMultiplier.Real(k, size, mode => PortableMath.Exp(Z(mode) / 2));
        HalfWeight = Weight(z => Phi(1, z / 2) / 2);
        FirstInLastTrial = Weight(z => z / 4 * Square(Phi(1, z / 2)));
        ThirdInLastTrial = Weight(z => Phi(1, z / 2));
        FirstWeight = Weight(z => Phi(1, z) - 3 * Phi(2, z) + 4 * Phi(3, z));
        MiddleWeight = Weight(z => 2 * Phi(2, z) - 4 * Phi(3, z));
        LastWeight = Weight(z => 4 * Phi(3, z) - Phi(2, z));
    }

    private static double Square(double x) => x * x;

    /// <summary>
    /// φₚ(z) = Σ zʲ/(j + p)!, or φₚ = (φₚ₋₁ − 1/(p − 1)!)/z from φ₀ = exp z. The second form cancels near z = 0.
    /// </summary>
    private static double Phi(int order, double z)
    {
        const int Terms = 20;
        ReadOnlySpan<double> factorials = [1, 1, 2, 6];
        if (Math.Abs(z) < 1)
        {
            var series = 1.0;
            for (var j = Terms; j > 0; j--)
                series = 1 + series * z / (j + order);
            return series / factorials[order];
        }

        var phi = PortableMath.Exp(z);
        for (var p = 0; p < order; p++)
            phi = (phi - 1 / factorials[p]) / z;
        return phi;
    }
}
