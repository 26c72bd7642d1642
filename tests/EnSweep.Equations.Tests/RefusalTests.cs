using EnSweep.Input;

namespace EnSweep.Equations.Tests;

public sealed class RefusalTests
{
    [Theory]
    [InlineData("x - gama * x", "4:10: unknown name 'gama'. Did you mean 'gamma'?")]
    [InlineData("'-X'", "4:8: unknown name 'X'. Did you mean 'x'?")]
    [InlineData("|-\n    - x\n    - Gamma", "6:7: unknown name 'Gamma'. Did you mean 'gamma'?")]
    [InlineData("x -\n     x * x -\n     sni(x)", "6:6: unknown function 'sni'.")]
    [InlineData("x ** 2", "4:9: '* 2' cannot stand here. Write ^ for a power.")]
    [InlineData("2x", "4:7: 'x' cannot stand here. Write * for a product.")]
    [InlineData("0 < x < 1", "4:12: '< 1' cannot stand here. Compare two values")]
    [InlineData("0,5 * x", "4:7: ',5 * x' cannot stand here. Write decimals with a point.")]
    [InlineData("x; open(f)", "4:7: '; open(f)' cannot stand here.")]
    [InlineData("(x + 1", "4:12: a bracket is not closed.")]
    [InlineData("x +", "4:9: the expression ends after '+'.")]
    [InlineData("", "the expression is missing.")]
    [InlineData("gamma(x)", "4:6: 'gamma' is no function.")]
    [InlineData("sin * x", "4:6: 'sin' is a function.")]
    [InlineData("min(x)", "4:6: 'min' takes 2 argument(s), and here has 1.")]
    [InlineData("1e999", "4:6: this number is too large.")]
    [InlineData("x[3]", "4:8: this index must be i, or i plus or minus a whole number up to 32.")]
    [InlineData("x[i+33]", "4:8: this index must be i")]
    [InlineData("x[i+0.5]", "4:8: this index must be i")]
    [InlineData("x[i+x]", "4:8: this index must be i")]
    [InlineData("x[i, j]", "4:6: give one index for each axis of the grid, as in x[i].")]
    public void A_wrong_expression_is_refused_with_its_line_and_column(string expression, string message) =>
        AssertRefused(
            $"shape: [5]\nparameters: {{gamma: 1}}\nrates:\n  x: {expression}\ninitial: {{x: 1}}\ndt: 1", message);

    [Theory]
    [InlineData("rates: {x: where(x, 1, 2)}", "Within { }, an expression that has a comma must be in quotes.")]
    [InlineData("rates: {x: 'x[i]'}", "this model has no grid.")]
    [InlineData("rates: {x: mean(x)}", "this model has no 'shape'.")]
    [InlineData("rates: {x: 1, y: 1}", "'y' has no initial value.")]
    [InlineData("rates: {x: 1, x: 2}", "duplicate key 'x'")]
    [InlineData("rates: {x: 1}, next: {x: 1}", "a map has 'next', and neither")]
    [InlineData("rate: {x: 1}", "Did you mean 'rates'?")]
    [InlineData("let: {a: 1}", "the model has no equations.")]
    [InlineData("next: {x: a}, let: {a: b, b: 1}", "'b' is not defined yet.")]
    [InlineData("next: {x: 1}, let: {x: 1}", "'x' is already a variable.")]
    [InlineData("next: {x: 1}, parameters: {t: 1}", "'t' is already the time.")]
    [InlineData("next: {x: 1}, parameters: {b: 1, B: 2}", "differs from another parameter only in case")]
    [InlineData("next: {x: 1}, parameters: {β: 1}", "'β' would name a column.")]
    [InlineData("next: {x: 1}, bounds: {X: [0, 1]}", "'bounds' names 'X', which has no equation. Did you mean 'x'?")]
    [InlineData("next: {x: 1}, bounds: {x: [1, 0]}", "a lower and a higher number")]
    [InlineData("next: {x: 1}, scales: {x: 0}", "Give a number above 0.")]
    [InlineData("next: {x: 1}, periodic: true", "'periodic' belongs to a grid.")]
    [InlineData("next: {x: 1}, shape: [2, 2, 2]", "a grid has one or two axes.")]
    [InlineData("next: {x: 1}, shape: [2, 2], periodic: [true]", "'periodic' has 1 value(s).")]
    [InlineData("next: {x: 1}, shape: [1000000, 1000000]", "The limit is 1,000,000.")]
    [InlineData("next: {x: 'x[i+32, j]'}, shape: [1, 1000000]", "fields and their halos need over")]
    public void A_wrong_model_is_refused_with_the_cause(string keys, string message) =>
        AssertRefused($"{{{keys}, initial: {{x: 1}}, dt: 1}}", message);

    [Theory]
    [InlineData("{rates: {x: 1}, initial: {x: 1}}", "'dt' is missing.")]
    [InlineData("{next: {x: 1, y: 1}, initial: {x: 1, y: x}}", "an initial value cannot use 'x'.")]
    [InlineData("{shape: 11, next: {x: 1, x1: 1}, initial: {x: 1, x1: 1}}", "would both have a variable x11.")]
    public void So_is_a_model_whose_parts_do_not_fit(string yaml, string message) => AssertRefused(yaml, message);

    [Theory]
    [InlineData("x + ", 1001, "", "over 4,000 characters")]
    [InlineData("(", 33, ")", "brackets nest deeper than 32")]
    [InlineData("x+", 1900, "", "chains over 250 operations")]
    [InlineData("x^", 1900, "", "chains over 250 operations")]
    public void An_expression_beyond_a_limit_is_refused(string before, int times, string after, string message)
    {
        string Repeated(string text) => string.Concat(Enumerable.Repeat(text, times));
        AssertRefused($"next:\n  x: {Repeated(before)}x{Repeated(after)}\ninitial: {{x: 1}}", message);
    }

    [Theory]
    [InlineData(201, "x + K", 1, "has over 200 names")]
    [InlineData(33, "mean(x + K)", 1, "over 32 intermediate fields")]
    [InlineData(100, "x * K", 20, "over 4,000 operations")]
    public void A_model_beyond_a_limit_is_refused(int lets, string term, int terms, string message)
    {
        var lines = Enumerable.Range(0, lets).Select(let => $"  a{let}: " + string.Join(
            " + ", Enumerable.Range(0, terms).Select(k => term.Replace("K", $"{let}.{k}1"))));
        AssertRefused($"shape: 4\nlet:\n{string.Join('\n', lines)}\nnext: {{x: x}}\ninitial: {{x: 1}}", message);
    }

    private static void AssertRefused(string yaml, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => EquationReader.Read(yaml, "m.yaml")).Message);
}
