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

    /// <summary>Odd and even K and I, up to the largest that the ring allows.</summary>
    [Fact]
    public void Lorenz2005_is_the_Runge_Kutta_scheme_of_its_sums_written_out() =>
        Gen.Select(Gen.Int[1, 7], Gen.Int[1, 9], Gen.OneOf(0, 0, 1, 13), Gen.Int[1, 9], Gen.Int[0, 2])
        .Check(cases: 100, drawn =>
        {
            var (k, i, spare, members, steps) = drawn;
            var model = new Lorenz2005(Math.Max(4 * k, 2 * i + 1) + spare, 11, 0.001, k, i, 7, 1.5);
            AssertIntegrates(model, members, 0.001, steps, z => Lorenz2005Slope(z, 11, k, i, 7, 1.5));
        });

    [Fact]
    public void Lorenz2005_with_K_and_I_of_one_is_Lorenz96() =>
        AssertIntegrates(new Lorenz2005(40, 8, 0.05, 1, 1, 10, 2.5), 5, 0.05, steps: 4, x => Lorenz96Slope(x, 8));

    [Fact]
    public void Lorenz2005s_sliding_sums_stay_accurate_round_a_long_ring() => AssertIntegrates(
        new Lorenz2005(20_000, 15, 0.001, 4, 3, 10, 2.5), 1, 0.001, 1, z => Lorenz2005Slope(z, 15, 4, 3, 10, 2.5));

    private static Vec Lorenz2005Slope(Vec z, double forcing, int k, int radius, double b, double c)
    {
        var n = z.Count;
        double At(Vec ring, int i) => ring[(i + n) % n];
        double Sum(int reach, bool halvesEnds, Func<int, double> term) => Enumerable.Range(-reach, 2 * reach + 1)
            .Sum(i => term(i) * (halvesEnds && Math.Abs(i) == reach ? 0.5 : 1));
        double Mean(Func<int, double> term) => Sum(k / 2, halvesEnds: k % 2 == 0, term) / k;
        double Bracket(Vec u, Vec v, int i) => -At(u, i - 2) * At(v, i - 1) + At(u, i - 1) * At(v, i + 1);

        var alpha = (3 * Math.Pow(radius, 2) + 3) / (2 * Math.Pow(radius, 3) + 4 * radius);
        var beta = (2 * Math.Pow(radius, 2) + 1) / (Math.Pow(radius, 4) + 2 * Math.Pow(radius, 2));
        var x = Vec.Build.Dense(n, i => Sum(radius, true, j => (alpha - beta * Math.Abs(j)) * At(z, i + j)));
        var y = z - x;
        var w = Vec.Build.Dense(n, i => Mean(j => At(x, i - j)));
        return Vec.Build.Dense(n, i => -At(w, i - 2 * k) * At(w, i - k) + Mean(j => At(w, i - k + j) * At(x, i + k + j))
            + b * b * Bracket(y, y, i) + c * Bracket(y, x, i) - x[i] - b * y[i] + forcing);
    }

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
