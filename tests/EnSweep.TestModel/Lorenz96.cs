namespace EnSweep.TestModel;

/// <summary>F = 8, stepped by the classical Runge-Kutta scheme with dt = 0.05.</summary>
internal sealed class Lorenz96(int n)
{
    private const double Dt = 0.05;

    public void Advance(double[] members, int steps)
    {
        for (var start = 0; start < members.Length; start += n)
        {
            for (var step = 0; step < steps; step++)
                Step(members.AsSpan(start, n));
        }
    }

    private void Step(Span<double> x)
    {
        var k1 = Tendency(x, new double[n], 0);
        var k2 = Tendency(x, k1, Dt / 2);
        var k3 = Tendency(x, k2, Dt / 2);
        var k4 = Tendency(x, k3, Dt);
        for (var i = 0; i < n; i++)
            x[i] += Dt / 6 * (k1[i] + (2 * k2[i]) + (2 * k3[i]) + k4[i]);
    }

    private double[] Tendency(ReadOnlySpan<double> start, double[] slope, double time)
    {
        var (x, tendency) = (new double[n], new double[n]);
        for (var i = 0; i < n; i++)
            x[i] = start[i] + (time * slope[i]);
        for (var i = 0; i < n; i++)
            tendency[i] = ((x[(i + 1) % n] - x[(i + n - 2) % n]) * x[(i + n - 1) % n]) - x[i] + 8;
        return tendency;
    }
}
