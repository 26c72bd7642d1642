using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

/// <summary>Every method on x ← 0.9·x, with gaps in time, missing values, an empty row and a repeated time.</summary>
public sealed class MethodTests : IDisposable
{
    private const double NA = double.NaN;
    private const string Common = "model: decay3\ntime_step: 1\nobs_variance: [1, 2, 0.5]\n";

    private static readonly int[] Times = [1, 2, 5, 6, 6, 8, 9], Steps = [1, 1, 3, 1, 0, 2, 1];
    private static readonly double[,] Errors = { { 1, 0, 0 }, { 0, 2, 0 }, { 0, 0, 0.5 } };

    private static readonly double[][] Rows =
    [
        [0.5, 1.5, 2.5], [NA, 0.5, 1.5], [1.5, NA, NA], [0.5, -0.5, 1], [1, NA, 0.5], [NA, NA, NA], [-0.5, 0.5, 1.5],
    ];

    private readonly Workbench _bench = new();

    public MethodTests() => _bench.Still("a,b,c");

    /// <summary>With settings that give each a state of its own, if it can have one.</summary>
    public static TheoryData<string> All =>
        [.. Filters.Methods.All.Select(kind => $"{kind.Name}\nlag: 3\nwindow: 3\nrotate: true\ninflation: 1.1")];

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("enkf-det")]
    [InlineData("ienkf-q")]
    [InlineData("local-ienkf-q\nlocalization: inf")]
    [InlineData("etkf")]
    [InlineData("ensrf")]
    [InlineData("letkf\nlocalization: inf")]
    [InlineData("local-ensrf\nlocalization: inf")]
    [InlineData("enks\nlag: 3")]
    [InlineData("ienks\nlag: 3", 0)]
    [InlineData("ienks-q\nwindow: 3")]
    [InlineData("ekf")]
    public void Deterministic_method_gives_the_Kalman_filters_means_and_spread(string method, double q = 0.5)
    {
        _bench.Assimilate(Filter(method, q), Table(..));

        _bench.AssertColumn("forecast", [.. Exact(q).Forecasts]);
        _bench.AssertAnalyses(Exact(q));
        _bench.AssertColumn("spread", [.. Exact(q).Spreads]);
    }

    [Theory]
    [InlineData("pf")]
    [InlineData("pf-optimal")]
    public void Particle_filter_comes_close_to_it(string method)
    {
        var random = new Random(1);
        double Normal() =>
            Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        double[][] start = [.. Enumerable.Range(0, 20_000).Select(_ => new[] { Normal(), Normal(), 2 + Normal() })];
        _bench.Write("e.csv", "a,b,c\n" + Csv(start));

        _bench.Assimilate(Filter(method), Table(..));

        var exact = new Kalman(start, Rows, 0.5, Errors, Steps, a: 0.9);
        _bench.AssertColumn("analysis", [.. exact.Analyses], within: 0.07);
        _bench.AssertColumn("spread", [.. exact.Spreads], within: 0.07);
    }

    /// <summary>A lag of 0 stands for no estimate.</summary>
    [Theory]
    [InlineData("etkf", 0.5, new[] { 0, 0, 0, 0, 0, 0, 0 })]
    [InlineData("ienkf-q", 0.5, new[] { 1, 1, 1, 1, 1, 1, 0 })]
    [InlineData("enks\nlag: 3", 0.5, new[] { 3, 3, 3, 3, 0, 0, 0 })]
    [InlineData("ienks\nlag: 2", 0, new[] { 2, 2, 2, 2, 2, 0, 0 })]
    [InlineData("ienks-q\nwindow: 3", 0.5, new[] { 1, 0, 3, 1, 0, 1, 0 })]
    public void Smoothed_mean_is_the_Kalman_smoothers_for_the_rows_own_time(string method, double q, int[] lags)
    {
        _bench.Assimilate(Filter(method, q), Table(..));

        Assert.Equal(lags, _bench.Column<int?>("smoothed_lag").Chunk(3).Select(cycle => cycle[0] ?? 0));
        _bench.AssertColumn(
            "smoothed",
            [.. lags.SelectMany((lag, k) => lag == 0 ? new double?[3] : [.. Exact(q).Smoothed(k + 1, lag)])]);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Three_calls_give_the_bits_of_one(string method)
    {
        var whole = _bench.Assimilate(Filter(method), Table(..), folder: "whole");

        _bench.Assimilate(Filter(method), Table(..2), folder: "1");
        _bench.Assimilate(Filter(method), Table(2..4), "1/ensemble.csv", "2");
        var last = _bench.Assimilate(Filter(method), Table(4..), "2/ensemble.csv", "3");

        Assert.Equal(whole, last);
        Assert.All(
            ["forecast", "analysis", "spread"],
            name => Assert.Equal(Joined(name, "whole"), Joined(name, "1", "2", "3")));
        Assert.Equal(LatestSmoothed("whole"), LatestSmoothed("1", "2", "3"));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Rejected_value_is_counted_and_gives_the_bits_of_a_missing_one(string method)
    {
        var missing = _bench.Assimilate(Filter(method), Table(..));

        var rejected = _bench.Assimilate(
            Filter(method) + "reject_beyond: 8", Table(..).Replace("5,1.5,NaN", "5,1.5,9.97e36"));

        Assert.Equal(missing, rejected);
        _bench.AssertRemark("y.csv:4: 9.97e+36 in 'b' is");
        Assert.Contains("14 used, 6 missing, 1 rejected", _bench.Printed, StringComparison.Ordinal);
    }

    [Fact]
    public void Ekf_with_few_members_carries_its_whole_covariance_to_the_next_call()
    {
        _bench.Write("e.csv", "a,b,c\n" + Csv(Few(3)[..2]));
        _bench.Assimilate(Filter("ekf"), Table(..3));

        _bench.Assimilate(Filter("ekf"), Table(3..), "out/ensemble.csv");

        _bench.AssertColumn("spread", [.. new Kalman(Few(3)[..2], Rows, 0.5, Errors, Steps, a: 0.9).Spreads[9..]]);
    }

    [Theory]
    [InlineData("enks\nlag: 2")]
    [InlineData("enks\nlag: 3\nscale: {a: 2}")]
    [InlineData("pf")]
    public void State_of_other_settings_is_passed_over_with_a_note(string method)
    {
        _bench.Assimilate(Filter("enks\nlag: 3"), Table(..4), folder: "first");
        var passedOver = _bench.Assimilate(Filter(method), Table(4..), "first/ensemble.csv");
        _bench.AssertRemark("ensemble.state is absent, or belongs to another");
        File.Delete(_bench["first/ensemble.state"]);

        Assert.Equal(passedOver, _bench.Assimilate(Filter(method), Table(4..), "first/ensemble.csv"));
        _bench.AssertRemark("starts afresh from the members alone");
    }

    /// <summary>The model's climate has the mean 0 and the variance q / (1 − 0.9²).</summary>
    [Theory]
    [InlineData("climatology", 0, 0)]
    [InlineData("oi", 1, 0)]
    [InlineData("3dvar\nb_scale: 0.2", 0.2, 0.9)]
    public void Baseline_rests_on_the_climate_of_a_free_run(string method, double scale, double memory)
    {
        var b = scale * 0.5 / (1 - (0.9 * 0.9));
        var x = Enumerable.Range(0, 3).Select(i => Few(3).Average(member => member[i])).ToArray();
        List<double?> expected = [];
        foreach (var (row, steps) in Rows.Zip(Steps))
        {
            for (var i = 0; i < 3; i++)
            {
                x[i] *= memory == 0 ? 0 : Math.Pow(memory, steps);
                expected.Add(x[i] += double.IsNaN(row[i]) ? 0 : b / (b + Errors[i, i]) * (row[i] - x[i]));
            }
        }

        _bench.Assimilate(Filter(method), Table(..));

        _bench.AssertColumn("analysis", [.. expected], within: 0.1);
    }

    [Theory]
    [InlineData("letkf", "")]
    [InlineData("local-ensrf", "")]
    [InlineData("local-ienkf-q", "")]
    [InlineData("letkf", "obs_stride: 2")]
    public void Local_method_measures_its_distances_in_the_models_coordinates(string method, string keys)
    {
        _bench.Assimilate($"method: {method}\nmodel: apart\nq: 0\nlocalization: 2\n{keys}", "b\n3.5\n");

        var (before, after) = (_bench.Column<double?>("forecast"), _bench.Column<double?>("analysis"));
        Assert.Equal([false, false, true], before.Zip(after, (a, b) => Math.Abs(a!.Value - b!.Value) > 1e-9));
    }

    /// <summary>Three equal variables of variance 1, and R = I: k observations give the mean Σy/(k + 1).</summary>
    [Theory]
    [InlineData("letkf")]
    [InlineData("local-ensrf")]
    [InlineData("local-ienkf-q")]
    public void Variable_that_lies_nowhere_takes_every_observation(string method)
    {
        _bench.Write("e.csv", "a,b,rate\n-1,-1,-1\n0,0,0\n1,1,1\n");

        _bench.Assimilate($"method: {method}\nmodel: rate\nq: 0\nlocalization: 2", "a,b,rate\n1,2,NA\n");

        _bench.AssertColumn("analysis", [0.5, 1, 1]);
    }

    [Theory]
    [InlineData("oi\nmodel: still3", 3, 5, "oi: The model has no climatology")]
    [InlineData("ekf", 1001, 2, "limited to 1,000 variables")]
    [InlineData("3dvar", 1001, 2, "limited to 1,000 variables")]
    [InlineData("ienks-q\nwindow: 60", 40, 2, "the limit is 2,000")]
    [InlineData("ekf", 4, 10_000, "ekf with 10,000 members and 4 observed values needs")]
    [InlineData("etkff", 4, 2, "unknown method 'etkff'. Did you mean 'etkf'?")]
    [InlineData("etkf\nparams: {u: 1}", 4, 2, "f.yaml:2: no model or method of this grid declares the parameter 'u'")]
    public void Method_that_cannot_do_the_job_is_refused(string method, int variables, int members, string message)
    {
        double[] Values(int seed) => [.. Enumerable.Range(seed, variables).Select(i => Math.Sin(i + 0.5))];
        _bench.Write("e.csv", Csv(Enumerable.Range(0, members).Select(Values)));

        _bench.AssertRefused(message, $"method: {method}", Csv([Values(0)]));
    }

    private static string Filter(string method, double q = 0.5) => $"{Common}q: {q}\nmethod: {method}\n";

    private static string Table(Range part) =>
        "time,a,b,c\n" + Csv(Times[part].Zip(Rows[part], (time, row) => row.Prepend(time)));

    private static Kalman Exact(double q) => new(Few(3), Rows, q, Errors, Steps, a: 0.9);

    private IEnumerable<double?> Joined(string column, params string[] folders) =>
        folders.SelectMany(folder => _bench.Column<double?>(column, $"{folder}/analysis.parquet"));

    private SortedDictionary<(int?, int?), double> LatestSmoothed(params string[] folders)
    {
        SortedDictionary<(int?, int?), double> latest = [];
        var files = folders.SelectMany(folder => Directory.GetFiles(_bench[folder], "*.parquet"));
        foreach (var (cycle, variable, mean) in files.SelectMany(file => _bench.Column<int?>("cycle", file)
            .Zip(_bench.Column<int?>("variable", file), _bench.Column<double?>("smoothed", file))))
        {
            if (mean is not null)
                latest[(cycle, variable)] = mean.Value;
        }

        return latest;
    }
}
