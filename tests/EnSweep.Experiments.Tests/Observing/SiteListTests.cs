using EnSweep.Experiments.Observing;
using EnSweep.Filters;

namespace EnSweep.Experiments.Tests.Observing;

public class SiteListTests
{
    private static readonly StateField[] Fields = [new("u", 3), new("S", 1) { IsScalar = true }, new("h", 4)];

    [Theory]
    [InlineData("25,1 - 20", "1-20, 25")]
    [InlineData("3, 1, 2, 2–5,", "1-5")]
    [InlineData("u, 7, S, u", "7, S, u")]
    [InlineData("ALL", "all")]
    [InlineData("0-3", null)]
    [InlineData("5-3", null)]
    [InlineData("1.5", null)]
    [InlineData("1 2", null)]
    [InlineData("99999999999", null)]
    [InlineData(",", null)]
    public void List_has_one_spelling_or_is_refused(string text, string? spelling) =>
        Assert.Equal(spelling, SiteList.Texts.TryParse(text));

    [Theory]
    [InlineData("1-2, 8", new[] { 0, 1, 7 })]
    [InlineData("h", new[] { 4, 5, 6, 7 })]
    [InlineData("4, S, h2, u3", new[] { 2, 3, 5 })]
    [InlineData("all", new[] { 0, 1, 2, 3, 4, 5, 6, 7 })]
    public void Sites_count_from_1_and_names_choose_variables_or_whole_fields(string text, int[] variables) =>
        Assert.Equal(variables, SiteList.Resolve(text, Fields));

    [Theory]
    [InlineData("7-9", "there is no site 9. Give sites from 1 to 8.")]
    [InlineData("h5", "nothing is called 'h5'. Use one of: u (u1 to u3), S")]
    public void What_the_state_lacks_is_refused_with_what_it_has(string text, string message) =>
        Assert.StartsWith(message, Assert.Throws<ArgumentException>(() => SiteList.Resolve(text, Fields)).Message);
}
