using EnSweep.Filters;
using EnSweep.Input;

namespace EnSweep.Equations.Tests;

public class ValueFunctionTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(16, 8)]
    [InlineData(41, 13)]
    public void Every_value_is_replaced_and_the_padding_stays_zero(int rows, int members)
    {
        static double Before(int i, int j) => (0.3 * i) - (0.7 * j);
        var values = new Ensemble(rows, members);
        var all = (from i in Enumerable.Range(0, rows) from j in Enumerable.Range(0, members) select (i, j)).ToList();
        all.ForEach(at => values[at.i, at.j] = Before(at.i, at.j));

        ValueFunction.Read("2 + atan(x)").Apply(values);

        Assert.All(all, at => Assert.Equal(2 + Math.Atan(Before(at.i, at.j)), values[at.i, at.j], 1e-14));
        Assert.Equal(all.Count, values.Values.Storage.ToArray().Count(value => value != 0));
    }

    [Fact]
    public void Text_does_not_depend_on_spacing() =>
        Assert.Equal("where(x<0,-x,x^2)", ValueFunction.Read(" where( x < 0, − x,\tx ^ 2 ) ").Text);

    [Theory]
    [InlineData("1 + sqr(x)", "expression:1:5: unknown function 'sqr'. Did you mean 'sqrt'?")]
    [InlineData("x * y", "expression:1:5: unknown name 'y'.")]
    [InlineData("2 x", "expression:1:3: 'x' cannot stand here. Write * for a product.")]
    [InlineData("x * t", "expression:1:1: this must depend on the value x, and on nothing else")]
    [InlineData("3", "expression:1:1: this must depend on the value x")]
    public void Error_gives_its_place(string text, string message) =>
        Assert.StartsWith(message, Assert.Throws<BadInputException>(() => ValueFunction.Read(text)).Message);
}
