using System.Runtime.InteropServices;
using MathNet.Numerics.IntegralTransforms;
using Number = System.Numerics.Complex;

namespace EnSweep.Numerics.Tests;

public class FourierTests
{
    private delegate void Work(RealFft fft, Span<Complex<Lanes128>> packed);

    /// <summary>Every radix, alone and mixed, and the largest prime.</summary>
    public static TheoryData<int> Sizes => [4, 6, 8, 10, 12, 14, 16, 18, 30, 62, 64, 96, 100, 128, 154, 256, 360];

    [Fact]
    public void Transform_takes_even_sizes_without_a_large_prime_factor() => Assert.Equal(
        [2, 74, 82, 86, 94, 106, 118, 122],
        Enumerable.Range(1, 64).Select(half => 2 * half).Where(n => !RealFft.Supports(n) || RealFft.Supports(n + 1)));

    [Fact]
    public void Roots_of_unity_are_accurate_and_exact_at_right_angles()
    {
        for (var k = 0; k < 360; k++)
        {
            var root = RootOfUnity.Of(k, 360);
            var tolerance = k % 90 == 0 ? 0 : 1e-15;
            Assert.Equal(double.CosPi(k / 180.0), root.Cos, tolerance);
            Assert.Equal(double.SinPi(k / 180.0), root.Sin, tolerance);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Spectrum_is_the_discrete_Fourier_transform_of_the_packed_values(int n)
    {
        var u = new Random(n).Gaussian(n, 1).Column(0).ToArray();
        Number Term(int j, int k) =>
            new Number(u[2 * j], u[2 * j + 1]) * Number.FromPolarCoordinates(1, -4 * Math.PI * (j * k % (n / 2)) / n);
        var indices = Enumerable.Range(0, n / 2).ToList();
        var expected = indices.ConvertAll(k => indices.Aggregate(Number.Zero, (sum, j) => sum + Term(j, k)));

        ThroughSpectrum(u, (_, z) =>
        {
            for (var k = 0; k < n / 2; k++)
            {
                Assert.Equal(expected[k].Real, Lanes128.First(z[k].Re), 1e-12);
                Assert.Equal(expected[k].Imaginary, Lanes128.First(z[k].Im), 1e-12);
            }
        });
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public unsafe void Square_on_the_grid_squares_each_value(int n)
    {
        var u = new Random(n).Gaussian(n, 1).Column(0).ToArray();

        var squares = ThroughSpectrum(u, (fft, z) =>
        {
            fixed (Complex<Lanes128>* first = z)
                fft.SquareOnGrid(first);
        });

        // Neither transform divides by N, so the values were N times too large when they were squared.
        AssertClose([.. u.Select(value => Math.Pow(value * n / 2, 2))], squares);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Multiplier_scales_each_real_mode_by_its_own_factor(int n)
    {
        var u = new Random(n).Gaussian(n, 1).Column(0).ToArray();
        static double Factor(int mode) => 2 + Math.Sin(mode);
        double[] Expected(Number unit)
        {
            Number[] modes = [.. u.Select(value => new Number(value, 0))];
            Fourier.Forward(modes, FourierOptions.Matlab);
            for (var k = 0; k < n; k++)
                modes[k] *= k <= n / 2 ? unit * Factor(k) : Number.Conjugate(unit * Factor(n - k));
            Fourier.Inverse(modes, FourierOptions.Matlab);
            return [.. modes.Select(value => value.Real)];
        }

        double[] Actual(Func<int, ModePair<Lanes128>, ModePair<Lanes128>> multiply) => ThroughSpectrum(u, (_, z) =>
        {
            for (var k = 0; k <= n / 4; k++)
            {
                var partner = (n / 2 - k) % (n / 2);
                var product = multiply(k, new(z[k], z[partner]));
                z[partner] = product.High;
                z[k] = product.Low;
            }
        });

        AssertClose(Expected(1), Actual((k, pair) => FourierMultiplier.Real(k, n, Factor).Times(pair)));
        AssertClose(
            Expected(Number.ImaginaryOne),
            Actual((k, pair) => FourierMultiplier.Imaginary(k, n, Factor).Times(pair.Turned())));
    }

    private static void AssertClose(double[] expected, double[] actual) =>
        Check.Close(Mat.Build.DenseOfColumnArrays(expected), Mat.Build.DenseOfColumnArrays(actual), 1e-13);

    /// <summary>Transforms the values, works on their spectrum, and transforms back.</summary>
    private static unsafe double[] ThroughSpectrum(double[] values, Work work)
    {
        var fft = new RealFft(values.Length);
        var grid = new Lanes128[values.Length];
        int PlaceOf(int i) => 2 * fft.Places[i / 2] + i % 2;
        for (var i = 0; i < values.Length; i++)
            grid[PlaceOf(i)] = Lanes128.Of(values[i]);
        var packed = MemoryMarshal.Cast<Lanes128, Complex<Lanes128>>(grid.AsSpan());
        fixed (Complex<Lanes128>* z = packed)
        {
            fft.ToSpectrum(z);
            work(fft, packed);
            fft.ToGrid(z);
        }
        return [.. values.Select((_, i) => Lanes128.First(grid[PlaceOf(i)]) / (values.Length / 2))];
    }
}
