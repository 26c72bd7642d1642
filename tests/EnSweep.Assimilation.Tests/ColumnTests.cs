using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

/// <summary>Each observation reaches its own variable.</summary>
public sealed class ColumnTests : IDisposable
{
    private const double NA = double.NaN;

    private static readonly double[][] Both = [[0.5, 1.5], [-0.5, 2.5], [1.5, 0.5]];

    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("", "Year,Predator,Prey\n2001,1.5,0.5\n2002,2.5,-0.5\n2003,0.5,1.5", "")]
    [InlineData("", "predator (1000s),prey [kg]\n1.5,0.5\n2.5,-0.5\n0.5,1.5", "")]
    [InlineData("", "# predator prey\n1.5 0.5\n2.5 -0.5\n0.5 1.5", "")]
    [InlineData("", "predator,prey\nkg,kg\n1.5,0.5\n2.5,-0.5\n0.5,1.5", "")]
    [InlineData("", "# see the notes\n7 0.5 1.5\n8 -0.5 2.5\n9 1.5 0.5", "")]
    [InlineData("", "rownames,time,prey,predator\n1,2001,0.5,1.5\n2,2002,-0.5,2.5\n3,2003,1.5,0.5", "")]
    [InlineData("", "predator,qc,prey,wind\n1.5,1,0.5,3.5\n2.5,1,-0.5,calm\n0.5,4,1.5,2.5", "time: 'qc' and 'wind'.")]
    [InlineData("", "hare,lynx\n0.5,1.5\n-0.5,2.5\n1.5,0.5", "by position: 'hare' observes 'prey' and 'lynx' obs")]
    [InlineData("", "station,hare,hare_qc,lynx\n41,0.5,1,1.5\n41,-0.5,1,2.5\n41,1.5,2,0.5", "'station' and 'hare_qc'")]
    [InlineData("columns: {predator: Lynx}", "lynx,prey\n1.5,0.5\n2.5,-0.5\n0.5,1.5", "")]
    [InlineData("columns: {prey: 3, predator: 1}", "1.5,9.5,0.5\n2.5,9.5,-0.5\n0.5,9.5,1.5", "column 2.")]
    [InlineData("columns: [hare, lynx]", "lynx,wind,hare\n1.5,9.5,0.5\n2.5,9.5,-0.5\n0.5,9.5,1.5", "'wind'")]
    [InlineData("time: prey", "prey,a,b\n1,0.5,1.5\n2,-0.5,2.5\n3,1.5,0.5", "'a' observes 'prey'")]
    public void Columns_are_matched_and_give_the_Kalman_filters_answer(string keys, string observations, string remark)
    {
        _bench.Assimilate(_bench.Still("prey,predator") + keys, observations);

        _bench.AssertAnalyses(new Kalman(Few(2), Both));
        _bench.AssertRemark(remark);
        Assert.Equal(["prey", "predator"], _bench.Column<string>("name").Distinct());
    }

    [Theory]
    [InlineData("", "time,z\n1,2.5\n2,1.5")]
    [InlineData("obs_stride: 3", "time,z\n1,2.5\n2,1.5")]
    [InlineData("obs_stride: 2", "Z\n2,5\n1,5")]
    [InlineData("", "x_flag,z,year\n1,2.5,1999\n2,1.5,2000")]
    [InlineData("obs_stride: 2", "t,z\n0.5,2.5\n0.75,1.5")]
    [InlineData("columns: [z]", "x,z\n7.5,2.5\n7.5,1.5")]
    [InlineData("columns: {z: x}", "x\n2.5\n1.5")]
    public void Any_subset_may_be_observed(string keys, string observations)
    {
        _bench.Assimilate(_bench.Still("x,y,z") + keys, observations);

        _bench.AssertAnalyses(new Kalman(Few(3), [[NA, NA, 2.5], [NA, NA, 1.5]]));
        Assert.Equal([null, null, 2.5, null, null, 1.5], _bench.Column<double?>("observation"));
    }

    [Theory]
    [InlineData("V1,V2,V3", "V1,V2")]
    [InlineData("0,1,2", "0,1")]
    [InlineData("# ensweep v1 after cycle 4: x1,x2,x3", "x2,x1")]
    [InlineData("# ensweep v1 after cycle 4: x1,x2,x3", "a,b")]
    [InlineData("# my first guess", "guess,b")]
    public void Names_that_say_nothing_leave_the_columns_to_go_by_position(string variables, string columns)
    {
        _bench.Assimilate(_bench.Still(variables, 3) + "obs_stride: 2", $"{columns}\n0.5,2.5\n");

        _bench.AssertAnalyses(new Kalman(Few(3), [[0.5, NA, 2.5]]));
    }

    [Theory]
    [InlineData("T,p", "t,p\n1,0.5\n2,1.5\n3,0.5", new[] { NA, 0.5 })]
    [InlineData("T,t", "t,T\n0.5,1.5", new[] { 1.5, 0.5 })]
    [InlineData("# prey predator", "predator,prey\n0.5,1.5", new[] { 1.5, 0.5 })]
    [InlineData("x[1],x[2]", "x[2]\n0.5", new[] { NA, 0.5 })]
    [InlineData("sea temp,wind", "sea.temp\n0.5", new[] { 0.5, NA })]
    public void Names_that_are_nearly_alike_are_told_apart(string variables, string observations, double[] first)
    {
        _bench.Assimilate(_bench.Still(variables, 2), observations);

        Assert.Equal(first, _bench.Column<double?>("observation")[..2].Select(value => value ?? NA));
    }

    [Theory]
    [InlineData("", "year,count\n2001,0.5\n2002,1.5", "1 values besides the label in column 1")]
    [InlineData("", "count,quality\n0.5,1\n1.5,1", "No column is named like the ensemble's 'prey' and 'predator'")]
    [InlineData("", "prey,predater\n0.5,1.5", "y.csv:1: column 2 is 'predater', where the ensemble has 'predator'")]
    [InlineData("", "prey,prey\n0.5,1.5", "column 2 and column 1 are both named like 'prey'")]
    [InlineData("columns: {prey: hare}", "a,b\n0.5,1.5", "f.yaml:4: 'columns' names the column 'hare', but")]
    [InlineData("columns: {fox: a}", "a,b\n0.5,1.5", "f.yaml:4: 'columns' names the variable 'fox', but")]
    [InlineData("columns: [a]", "a,b\n0.5,1.5", "'a' in 'columns' could be any of 'prey' and 'predator'")]
    [InlineData("colums: [a]", "a,b\n0.5,1.5", "Did you mean 'columns'?")]
    [InlineData("obs_variance: [1, 2, 3]", "prey,predator\n0.5,1.5", "has 3 values, but the columns in use are 2")]
    [InlineData("obs_variance: {prey: 1}", "prey,predator\n0.5,1.5", "has no variance for 'predator'")]
    [InlineData("obs_variance: [1, 0]", "prey,predator\n0.5,1.5", "'obs_variance' cannot be '0'")]
    [InlineData("obs_variance: r.csv", "prey,predator\n0.5,1.5", "'obs_variance' cannot be 'r.csv'")]
    [InlineData("scale: [1]", "prey,predator\n0.5,1.5", "'scale' needs a value for each of the 2 variables")]
    public void Column_that_could_go_astray_is_refused(string keys, string observations, string message) =>
        _bench.AssertRefused(message, _bench.Still("prey,predator") + keys, observations);

    [Theory]
    [InlineData("[4, 0.01]", "", 0)]
    [InlineData("{a: 0.01, b: 7, C: 4}", "", 0)]
    [InlineData("r.csv", "4,0.1\n0.1,0.01", 0.1)]
    [InlineData("r.csv", ",a,b,c\na,0.01,0,0.1\nb,0,7,0\nc,0.1,0,4", 0.1)]
    public void Each_column_has_its_own_error(string variance, string matrix, double covariance)
    {
        _bench.Write("r.csv", matrix);

        _bench.Assimilate(_bench.Still("a,b,c") + $"obs_variance: {variance}", "c,a\n2.5,0.5\n1.5,NA\n3.5,1.5\n");

        double[,] r = { { 0.01, 0, covariance }, { 0, 1, 0 }, { covariance, 0, 4 } };
        _bench.AssertAnalyses(new Kalman(Few(3), [[0.5, NA, 2.5], [NA, NA, 1.5], [1.5, NA, 3.5]], r: r));
    }

    [Theory]
    [InlineData("a,b\n4,1\n1,0.5")]
    [InlineData("B,A\n0.5,1\n1,4")]
    [InlineData("b,a\n-,-\n0.5,1\n1,4")]
    [InlineData("V1,V2\n4,1\n1,0.5")]
    public void Noise_matrix_is_matched_by_name_too(string matrix)
    {
        var filter = _bench.Still("a,b") + "noise: c.csv";
        _bench.Write("c.csv", "4,1\n1,0.5");
        var byPosition = _bench.Assimilate(filter, "a\n0.5\n");
        _bench.Write("c.csv", matrix);

        Assert.Equal(byPosition, _bench.Assimilate(filter, "a\n0.5\n"));
    }

    [Theory]
    [InlineData("noise")]
    [InlineData("obs_variance")]
    public void Matrix_with_a_name_out_of_place_and_one_misspelt_is_refused(string key)
    {
        _bench.Write("c.csv", "predator,pray\n0.5,1\n1,4");

        _bench.AssertRefused(
            "f.yaml:4: 'c.csv' names its columns in another order, and none is 'prey'",
            _bench.Still("prey,predator") + $"{key}: c.csv",
            "prey,predator\n0.5,1.5");
    }

    [Theory]
    [InlineData("prey", "predator")]
    [InlineData("x1", "x2")]
    [InlineData("a, \"b\"", "c, \"d\"")]
    [InlineData("[u] 50%25", "=SUM(A1)")]
    [InlineData("-dθ/dt", "sea #1; @3 m")]
    public void Names_survive_so_that_a_later_call_matches_them(string first, string second)
    {
        static string Header(params string[] names) =>
            string.Join(',', names.Select(name => $"\"{name.Replace("\"", "\"\"")}\""));
        var filter = _bench.Still(Header(first, second), 2);
        var whole = _bench.Assimilate(filter, $"{Header(first, second)}\n0.5,1.5\n-0.5,2.5\n", folder: "whole");

        _bench.Assimilate(filter, $"{Header(first, second)}\n0.5,1.5\n");
        var continued = _bench.Assimilate(filter, $"{Header(second, first)}\n2.5,-0.5\n", "out/ensemble.csv");

        Assert.Equal(whole, continued);
        Assert.Equal([first, second], _bench.Column<string>("name"));
        Assert.DoesNotMatch("[,;]\\s*\"?[=@]", continued);
    }

    [Fact]
    public void Plot_is_labelled_with_the_observed_variable()
    {
        _bench.Write("y.csv", "<lynx> & co\n0.5\n");
        using var job = _bench.Prepare(_bench.Still("prey,<lynx> & co"), "y.csv");

        job.Run(() => { });
        job.WritePlots();

        Assert.Contains(
            "&lt;lynx&gt; &amp; co", File.ReadAllText(_bench["out/analysis.svg"]), StringComparison.Ordinal);
    }
}
