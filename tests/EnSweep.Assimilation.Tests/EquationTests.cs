namespace EnSweep.Assimilation.Tests;

public sealed class EquationTests : IDisposable
{
    /// <summary>In each step the prey gains the time, and the hunters halve.</summary>
    private const string Filter = """
        method: etkf
        q: 0
        model: hunt
        models:
          hunt:
            next: {prey: prey + t, hunters: hunters / 2}
            initial: {prey: 1, hunters: 1}

        """;

    private const string Observing = Filter + "    observe: {tracks: 10 * hunters, total: prey + hunters}\n";

    private readonly Workbench _bench = new();

    public EquationTests() => _bench.Write("e.csv", "1,8\n2,10\n3,6\n");

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("1,8\n2,10\n3,6\n", "")]
    [InlineData("prey,hunters\n1,8\n2,10\n3,6\n", "")]
    [InlineData("Hunters,Prey\n8,1\n10,2\n6,3\n", "are put in the model's order, 'prey'")]
    [InlineData("# hunters,prey\n8,1\n10,2\n6,3\n", "are put in the model's order, 'prey'")]
    public void Members_and_observations_go_by_the_models_names(string members, string remark)
    {
        _bench.Write("e.csv", members);

        _bench.Assimilate(Filter, "hunters\n4.5\n");

        _bench.AssertColumn("forecast", [2, 4]);
        _bench.AssertColumn("observation", [null, 4.5]);
        _bench.AssertRemark(remark);
    }

    [Fact]
    public void Name_at_another_place_among_unknown_names_gets_a_warning()
    {
        _bench.Write("e.csv", "hunters,rabbits\n1,8\n2,10\n3,6\n");

        _bench.Assimilate(Filter, "2,4\n");

        _bench.AssertRemark("go by position, so 'hunters' is the model's 'prey'");
    }

    /// <summary>
    /// The hunters' forecast is 4 with variance 1, so tracks of 50 with R = 100 move it halfway to 5.
    /// </summary>
    [Theory]
    [InlineData("tracks\n50\n")]
    [InlineData("total,tracks\n,50\n")]
    public void Columns_go_by_the_names_under_observe(string observations)
    {
        _bench.Assimilate($"obs_variance: 100\n{Observing}", observations);

        Assert.Equal(4.5, _bench.Column<double?>("analysis")[1]!.Value, 1e-12);
    }

    [Fact]
    public void Time_goes_on_from_one_call_to_the_next()
    {
        const string Rows = "hunters\n4\n2\n";
        _bench.Assimilate($"T: 2\nobs_variance: 1e30\n{Filter}", Rows, folder: "first");

        _bench.Assimilate($"T: 2\nobs_variance: 1e30\n{Filter}", Rows, ensemble: "first/ensemble.csv");

        // The prey starts at 2, and gains 0 + 1 + … + 5, and then 6 + 7.
        Assert.Equal([17, 30], _bench.Column<double?>("forecast").Chunk(2).Select(row => Math.Round(row[0]!.Value, 9)));
    }

    [Fact]
    public void Mistake_is_placed_in_the_filter_file() =>
        _bench.AssertRefused("f.yaml:6:18: unknown name 'pray'", Filter.Replace("prey + t", "pray + t"), "1,2\n");

    [Fact]
    public void Name_that_a_program_has_too_is_refused() => _bench.AssertRefused(
        "'still2' is given twice: under 'models', and by --model",
        Filter.Replace("hunt:", "still2:").Replace("model: hunt", "model: still2"),
        "1,2\n");
}
