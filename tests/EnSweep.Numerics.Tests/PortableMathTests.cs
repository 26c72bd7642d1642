namespace EnSweep.Numerics.Tests;

public class PortableMathTests
{
    [Fact]
    public void Exp_and_log_agree_with_the_maths_library()
    {
        var random = new Random(1);
        foreach (var x in Enumerable.Range(0, 5000).Select(i => (random.NextDouble() - 0.5) * (i % 2 == 0 ? 1400 : 4)))
        {
            Assert.Equal(1, PortableMath.Exp(x) / Math.Exp(x), 1e-15);
            Assert.Equal(Math.Log(Math.Exp(x)), PortableMath.Log(Math.Exp(x)), 1e-15 * Math.Abs(x) + 1e-16);
        }
    }

    [Theory]
    [InlineData(-1e300, 0)]
    [InlineData(1e300, double.PositiveInfinity)]
    [InlineData(double.NaN, double.NaN)]
    public void Exp_saturates(double x, double expected) => Assert.Equal(expected, PortableMath.Exp(x));
}
