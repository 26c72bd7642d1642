namespace EnSweep.Numerics.Tests;

/// <summary>The portable functions against the framework's, which are within one ulp of the truth.</summary>
public sealed class FunctionTests
{
    private static readonly double[] Specials =
    [
        0, -0.0, 1, -1, 2, -2, 3, -3, 0.5, -0.5, 1e-320, -1e-320, 709.7, 710, -745, -746, 1e300, -1e300,
        4503599627370497, double.MaxValue, double.PositiveInfinity, double.NegativeInfinity, double.NaN,
    ];

    [Theory]
    [InlineData("exp", 745, 2)]
    [InlineData("log", 1e308, 1)]
    [InlineData("tanh", 30, 4)]
    [InlineData("sin", Trigonometry.LargestAngle, 2)]
    [InlineData("cos", Trigonometry.LargestAngle, 2)]
    [InlineData("tan", Trigonometry.LargestAngle, 4)]
    [InlineData("atan", 1e308, 2)]
    public void A_function_is_within_a_few_ulps_and_the_same_at_every_width(string name, double largest, int ulps)
    {
        var random = new Random(1);
        for (var i = 0; i < 60_000; i++)
        {
            var x = (i % 4) switch
            {
                0 => largest * random.NextDouble(),
                1 => Math.Pow(largest, (2 * random.NextDouble()) - 1),
                2 => 4 * random.NextDouble(),
                _ => random.Next(400) * Math.PI / 2,
            };
            AssertClose(name, random.Next(2) == 0 ? x : -x, 0, ulps);
        }
    }

    [Fact]
    public void A_power_is_within_two_ulps_up_to_the_ends_of_the_range()
    {
        var random = new Random(2);
        for (var i = 0; i < 60_000; i++)
        {
            var x = i % 2 == 0 ? 2 * random.NextDouble() : Math.Pow(1e300, (2 * random.NextDouble()) - 1);
            var y = 700 * ((2 * random.NextDouble()) - 1) / (i % 3 == 0 ? 100 : Math.Log(x));
            AssertClose("power", x, y, ulps: 2);
            AssertClose("power", -x, Math.Round(y), ulps: 2);
        }
    }

    [Fact]
    public void Zeros_infinities_and_NaN_give_what_the_standard_says()
    {
        foreach (var x in Specials)
        {
            foreach (var name in (string[])["exp", "log", "tanh", "atan"])
                AssertClose(name, x, 0, ulps: 2);
            foreach (var y in Specials)
                AssertClose("power", x, y, ulps: 2);
        }
    }

    [Theory]
    [InlineData(1.1e14)]
    [InlineData(-1e300)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NaN)]
    public void An_angle_beyond_the_limit_gives_NaN(double x) =>
        Assert.All(["sin", "cos", "tan"], name => Assert.Equal(double.NaN, Ours<Lanes128>(name, x, 0)));

    private static void AssertClose(string name, double x, double y, int ulps)
    {
        var expected = name switch
        {
            "exp" => Math.Exp(x),
            "log" => Math.Log(x),
            "tanh" => Math.Tanh(x),
            "sin" => Math.Sin(x),
            "cos" => Math.Cos(x),
            "tan" => Math.Tan(x),
            "atan" => Math.Atan(x),
            _ => Math.Pow(x, y),
        };
        var actual = Ours<Lanes128>(name, x, y);
        var ulp = Math.BitIncrement(Math.Abs(expected)) - Math.Abs(expected);
        if (!expected.Equals(actual) && !(Math.Abs(actual - expected) <= ulps * ulp))
            Assert.Fail($"{name}({x:R}, {y:R}) is {actual:R}, and should be {expected:R}.");
        if (!actual.Equals(Ours<Lanes256>(name, x, y)) || !actual.Equals(Ours<Lanes512>(name, x, y)))
            Assert.Fail($"{name}({x:R}, {y:R}) depends on the width.");
    }

    private static double Ours<V>(string name, double x, double y) where V : unmanaged, ILanes<V> => V.First(name switch
    {
        "exp" => Exponentials.Exp(V.Of(x)),
        "log" => Exponentials.Log(V.Of(x)),
        "tanh" => Exponentials.Tanh(V.Of(x)),
        "sin" => Trigonometry.Sin(V.Of(x)),
        "cos" => Trigonometry.Cos(V.Of(x)),
        "tan" => Trigonometry.Tan(V.Of(x)),
        "atan" => Trigonometry.Atan(V.Of(x)),
        _ => Exponentials.Power(V.Of(x), V.Of(y)),
    });
}
