using CsCheck;

namespace EnSweep.Filters.Tests;

public class ModelTests
{
    [Fact]
    public void Lorenz96_is_the_textbook_Runge_Kutta_scheme_at_any_size() =>
        Gen.Select(Gen.Int[4, 64], Gen.Int[1, 20], Gen.Int[-10, 10], Gen.OneOf(0.001, 0.05), Gen.Int[0, 4])
        .Check(cases: 100, drawn =>
        {
            var (n, members, forcing, dt, steps) = drawn;
            AssertIntegrates(new Lorenz96(n, forcing, dt), members, dt, steps, x => Lorenz96Slope(x, forcing));
        });

    /// <summary>Where the kernel's margins reach right round the ring, and where it starts to fold it.</summary>
    [Fact]
    public void Lorenz96_is_right_on_the_smallest_rings_with_any_share_of_a_register_filled()
    {
        for (var n = 4; n <= 12; n++)
        {
            for (var members = 1; members <= 9; members++)
                AssertIntegrates(new Lorenz96(n, 8, 0.05), members, 0.05, steps: 3, x => Lorenz96Slope(x, 8));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void Lorenz63_is_the_textbook_Runge_Kutta_scheme(int members) => AssertIntegrates(
        new Lorenz63(0.01), members, 0.01, steps: 25,
        x => Vec.Build.Dense([10 * (x[1] - x[0]), 28 * x[0] - x[1] - x[0] * x[2], x[0] * x[1] - 8.0 / 3 * x[2]]));

    private static Vec Lorenz96Slope(Vec x, double forcing)
    {
        var n = x.Count;
        return Vec.Build.Dense(n, i => (x[(i + 1) % n] - x[(i + n - 2) % n]) * x[(i + n - 1) % n] - x[i] + forcing);
    }

    private static void AssertIntegrates(IModel model, int members, double dt, int steps, Func<Vec, Vec> slope)
    {
        var start = 3 * Dense.Gaussian(model.Size, members, seed: 1);
        var expected = Mat.Build.DenseOfColumnVectors(start.EnumerateColumns().Select(x =>
        {
            for (var step = 0; step < steps; step++)
            {
                var k1 = slope(x);
                var k2 = slope(x + dt / 2 * k1);
                var k3 = slope(x + dt / 2 * k2);
                x += dt / 6 * (k1 + 2 * k2 + 2 * k3 + slope(x + dt * k3));
            }
            return x;
        }));

        var ensemble = start.ToEnsemble();
        model.Advance(ensemble, steps);

        Dense.AssertClose(expected, ensemble.ToMatrix(), 1e-12);
        Dense.AssertClose(expected.Mean(), Dense.Read(model.Size, ensemble.GetMean), 1e-12);
    }
}
