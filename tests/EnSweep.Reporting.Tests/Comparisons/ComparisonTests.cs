using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Input;
using EnSweep.Reporting.Comparisons;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.Comparisons;

public sealed class ComparisonTests
{
    [Fact]
    public void Each_setting_has_both_winners_and_names_the_better_only_beyond_two_errors() => Assert.Equal(
        ["1 1.1 1.2 0.5 0.75 etkf", "2 1.1 1.2 0.5 0.501 -", "3 1.1 1.2 0.5 0.25 denkf", "4 1.1 - 0.5 - etkf"],
        Rows(
            "{method: [etkf, denkf], T: [4, 1, 2, 3], inflation: [1.1, 1.2]}",
            "T inflation_a inflation_b rmse_a rmse_b better",
            run => (run.Get(Catalog.Method), run.Inflation, run.Get(Catalog.T)) switch
            {
                ("etkf", 1.1, _) => 0.5,
                ("denkf", _, 4) => null,
                ("denkf", 1.2, var t) => t == 1 ? 0.75 : t == 2 ? 0.501 : 0.25,
                _ => 9,
            }));

    [Fact]
    public void Only_the_seeds_that_both_completed_count() => Assert.Equal(
        ["1.5 1.75 -0.25 2"],
        Rows(
            "{method: [etkf, denkf], seed: [1, 2, 30], inflation: 1.1}",
            "rmse_a rmse_b difference seeds",
            run => run.Get(Catalog.Seed) is var seed && run.Get(Catalog.Method) == "etkf" ? seed
                : seed == 30 ? null : seed + 0.25));

    [Fact]
    public void Parameter_in_which_the_methods_never_agree_is_shown_for_each() => Assert.Equal(
        ["1 3 10 20", "1 3 10 41", "1 5 10 20", "1 5 10 41", "2 3 10 20", "2 3 10 41", "2 5 10 20", "2 5 10 41"],
        Rows(
            "[{method: letkf, m: 10, T: [1, 2], localization: [3, 5]}, {method: etkf, m: [20, 41], T: [1, 2, 3]}]",
            "T localization m_a m_b",
            _ => 1,
            ("letkf", "etkf")));

    [Fact]
    public void Label_stands_for_a_method() => Assert.Equal(
        ["10 false true unpaired", "20 false true unpaired"],
        Rows(
            "[{method: etkf, m: [10, 20, 30], inflation: 1}, "
            + "{method: etkf, m: [10, 20], inflation: 1, rotate: true, label: Turned}]",
            "m rotate_a rotate_b note",
            _ => 1,
            ("etkf", "turned")));

    [Theory]
    [InlineData("etfk", "no method or label 'etfk'")]
    [InlineData("ETKF", "Both are 'etkf'")]
    [InlineData("denkf", "never face the same truth")]
    public void Methods_that_cannot_be_compared_are_refused(string other, string cause) => Assert.Contains(
        cause,
        Assert.Throws<BadInputException>(
            () => Rows("[{method: etkf}, {method: denkf, q: 1}]", "better", _ => 1, ("etkf", other))).Message);

    private static IEnumerable<string> Rows(
        string grid, string columns, Func<RunSpec, double?> rmse, (string, string)? names = null)
    {
        var (a, b) = names ?? ("etkf", "denkf");
        var comparison = new Comparison(Synthetic.Sweep($"grid: {grid}").Results(rmse), a, b);
        var shown = columns.Split(' ').Select(name => comparison.Columns.Single(column => column.Name == name));
        return comparison.Rows.Select(
            row => string.Join(' ', shown.Select(column => Domain.Format(column.ValueOf(row) ?? "-"))));
    }
}
