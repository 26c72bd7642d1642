using System.Numerics;
using EnSweep.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace EnSweep.Filters.Tests;

/// <summary>Kuramoto-Sivashinsky and Lorenz 2005. The check values are from separate codes in NumPy.</summary>
public class StandardModelTests
{
    private const string Kuramoto = "Kuramoto-Sivashinsky", OddRadices = "n = 210", Two = "II", Three = "III";

    public static TheoryData<string> Names => [Kuramoto, OddRadices, Two, Three];

    [Fact]
    public void Kuramoto_Sivashinsky_has_its_check_values()
    {
        var angles = Vec.Build.Dense(128, i => 2 * Math.PI * (i + 1) / 128);

        var u = Advanced(ModelOf(Kuramoto), angles.Map(a => Math.Cos(a) * (1 + Math.Sin(a))).ToColumnMatrix(), 20);

        Assert.Equal(0.62142346, u[0, 0], 1e-8);
        Assert.Equal(-0.58794829, u[63, 0], 1e-8);
        Assert.Equal(0.84628160, u.Enumerate().RootMeanSquare(), 1e-8);
    }

    [Theory]
    [InlineData(Two, 11.576173532, 10.836309141)]
    [InlineData(Three, 5.772277190, 6.444432267)]
    public void Lorenz2005_has_its_check_values(string name, double first, double sixth)
    {
        var model = ModelOf(name);
        var start = Mat.Build.Dense(
            model.Size, 1, (i, _) => 5 + 4 * double.SinPi(14.0 * i / model.Size) + 0.5 * double.CosPi(i / 6.0));

        var z = Advanced(model, start, steps: 10);

        Assert.Equal(first, z[0, 0], 1e-9);
        Assert.Equal(sixth, z[5, 0], 1e-9);
    }

    /// <summary>White noise fills every mode, so this covers the Nyquist mode and the aliasing too.</summary>
    [Theory]
    [InlineData(4, 9, 0.1)]
    [InlineData(6, 22, 0.25)]
    [InlineData(50, 40, 0.25)]
    [InlineData(96, 100, 0.5)]
    [InlineData(100, 100, 0.5)]
    [InlineData(128, 100, 0.5)]
    [InlineData(128, 100, 1e-4)]
    [InlineData(256, 22, 2)]
    public void Kuramoto_Sivashinsky_is_the_textbook_ETD_RK4_scheme(int n, double length, double dt)
    {
        var start = 0.5 * Dense.Gaussian(n, 3, seed: n) + 0.1;
        var expected = Mat.Build.DenseOfColumnVectors(
            start.EnumerateColumns().Select(u => EtdStep(EtdStep(u, length, dt), length, dt)));

        Dense.AssertClose(expected, Advanced(new KuramotoSivashinsky(n, length, dt), start, steps: 2), 1e-12);
    }

    [Fact]
    public void Kuramoto_Sivashinsky_conserves_the_mean()
    {
        var start = Dense.Gaussian(128, 1, seed: 1);

        Assert.Equal(start.Enumerate().Mean(), Advanced(ModelOf(Kuramoto), start, 2000).Enumerate().Mean(), 1e-11);
    }

    [Theory]
    [InlineData(Kuramoto, 0, 1.312)]
    [InlineData(Two, 2.73, 5.79)]
    [InlineData(Three, 2.67, 4.71)]
    public void Climate_has_its_mean_and_deviation(string name, double mean, double deviation)
    {
        var model = ModelOf(name);
        var noise = Dense.Gaussian(model.Size, 8, seed: 1);
        var ensemble = (0.1 * (noise - Mat.Build.Dense(model.Size, 8, (_, j) => noise.Column(j).Mean()))).ToEnsemble();
        List<double> values = [];

        model.Advance(ensemble, steps: 2000);
        for (var sample = 0; sample < 100; sample++)
        {
            model.Advance(ensemble, steps: 100);
            values.AddRange(ensemble.ToMatrix().Enumerate());
        }

        Assert.Equal(mean, values.Mean(), Math.Max(1e-9, 0.03 * mean));
        Assert.Equal(deviation, values.StandardDeviation(), 0.03 * deviation);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Member_has_the_same_bits_at_every_width_and_beside_any_others(string name)
    {
        var model = ModelOf(name);
        var start = 0.3 * Dense.Gaussian(model.Size, 11, seed: 1);
        var alone = Advanced(model, start.SubMatrix(0, model.Size, 9, 1), steps: 3).Column(0);
        start[0, 8] = double.NaN;

        Assert.All(alone, value => Assert.True(double.IsFinite(value)));
        foreach (var bits in new[] { 128, 256, 512 })
        {
            var ensemble = start.ToEnsemble();
            Simd.Bits = bits;
            model.Advance(ensemble, steps: 3);
            Simd.Bits = 0;

            Assert.Equal(alone, ensemble.ToMatrix().Column(9));
            for (var i = 0; i < model.Size; i++)
                Assert.False(ensemble.Values.Storage.Slice(16 * i + 11, 5).ContainsAnyExcept(0.0));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Advancing_allocates_nothing_and_no_steps_change_nothing(string name)
    {
        var model = ModelOf(name);
        var start = 0.3 * Dense.Gaussian(model.Size, 5, seed: 1);
        var ensemble = start.ToEnsemble();
        model.Advance(ensemble, steps: 1);

        var before = GC.GetAllocatedBytesForCurrentThread();
        model.Advance(ensemble, steps: 2);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(start, Advanced(model, start, steps: 0));
    }

    [Fact]
    public void Library_refuses_what_a_model_cannot_take()
    {
        static string Refusal(Func<IModel> build) => Assert.ThrowsAny<ArgumentException>(build).Message;

        Assert.EndsWith("The next is 128.", Refusal(() => new KuramotoSivashinsky(127, 100, 0.5)));
        Assert.EndsWith("The next is 4.", Refusal(() => new KuramotoSivashinsky(-2, 100, 0.5)));
        Assert.Contains("length", Refusal(() => new KuramotoSivashinsky(128, double.NaN, 0.5)));
        Assert.Contains("dt", Refusal(() => new KuramotoSivashinsky(128, 100, 0)));
        Assert.Contains("at least 32", Refusal(() => new Lorenz2005(31, 15, 0.025, 8, 1, 10, 2.5)));
        Assert.Contains("'I' is 0", Refusal(() => new Lorenz2005(240, 15, 0.025, 8, 0, 10, 2.5)));
    }

    private static IModel ModelOf(string name) => name switch
    {
        Kuramoto => new KuramotoSivashinsky(128, 32 * Math.PI, 0.5),
        OddRadices => new KuramotoSivashinsky(210, 32 * Math.PI, 0.5),
        Two => new Lorenz2005(240, 15, 0.025, 8, 1, 10, 2.5),
        _ => new Lorenz2005(960, 15, 0.05 / 12, 32, 12, 10, 2.5),
    };

    private static Mat Advanced(IModel model, Mat members, int steps)
    {
        var ensemble = members.ToEnsemble();
        model.Advance(ensemble, steps);
        return ensemble.ToMatrix();
    }

    /// <summary>Cox and Matthews' formulas, with each coefficient as a mean over a circle round its argument.</summary>
    private static Vec EtdStep(Vec u, double length, double dt)
    {
        var n = u.Count;
        var wavenumbers = Vec.Build.Dense(n, k => 2 * Math.PI / length * (k <= n / 2 ? k : k - n));
        Complex[] Each(Func<int, Complex> of) => [.. Enumerable.Range(0, n).Select(of)];
        Complex[] Coefficient(Func<Complex, Complex> of) => Each(k => Enumerable.Range(0, 32).Average(j => of(
            dt * (Math.Pow(wavenumbers[k], 2) - Math.Pow(wavenumbers[k], 4))
            + Complex.FromPolarCoordinates(2, Math.PI * (j + 0.5) / 16)).Real));
        Complex[] ToSpectrum(Vec grid)
        {
            var modes = Each(i => grid[i]);
            Fourier.Forward(modes, FourierOptions.Matlab);
            return modes;
        }
        Vec ToGrid(Complex[] modes)
        {
            Complex[] grid = [.. modes];
            Fourier.Inverse(grid, FourierOptions.Matlab);
            return Vec.Build.Dense(n, i => grid[i].Real);
        }
        Complex[] Advection(Complex[] modes) =>
            [.. ToSpectrum(ToGrid(modes).PointwisePower(2)).Select((w, k) => new Complex(0, -wavenumbers[k] / 2) * w)];

        var half = Coefficient(z => Complex.Exp(z / 2));
        var q = Coefficient(z => dt * (Complex.Exp(z / 2) - 1) / z);
        var f1 = Coefficient(z => dt * (-4 - z + Complex.Exp(z) * (4 - 3 * z + z * z)) / (z * z * z));
        var f2 = Coefficient(z => dt * (2 + z + Complex.Exp(z) * (z - 2)) / (z * z * z));
        var f3 = Coefficient(z => dt * (-4 - 3 * z - z * z + Complex.Exp(z) * (4 - z)) / (z * z * z));

        var v = ToSpectrum(u);
        var nv = Advection(v);
        var a = Each(k => half[k] * v[k] + q[k] * nv[k]);
        var na = Advection(a);
        var nb = Advection(Each(k => half[k] * v[k] + q[k] * na[k]));
        var nc = Advection(Each(k => half[k] * a[k] + q[k] * (2 * nb[k] - nv[k])));
        return ToGrid(Each(k =>
            half[k] * half[k] * v[k] + f1[k] * nv[k] + 2 * f2[k] * (na[k] + nb[k]) + f3[k] * nc[k]));
    }
}
