using DuckDB.NET.Data;
using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

/// <summary>Each observation is used at its own time.</summary>
public sealed class TimeTests : IDisposable
{
    private readonly Workbench _bench = new();
    private readonly string _decay;

    public TimeTests() => _decay = _bench.Still("y").Replace("still1", "decay");

    public void Dispose() => _bench.Dispose();

    /// <summary>The rows are one step and then three steps apart.</summary>
    [Theory]
    [InlineData("0.05", "t", "0.1|0.15|0.3")]
    [InlineData("1e9", "time", "1700000000000000001|1700000001000000001|1700000004000000001")]
    [InlineData("6h", "time", "2024-02-28T18:00:00Z|2024-02-29T01:00+01:00|2024-02-29 18:00:00 UTC")]
    [InlineData("10min", "YY,MM,DD,hh,mm", "99,12,31,23,50|00,01,01,00,00|00,01,01,00,30")]
    [InlineData("1d", "year,month,day", "2023,Feb,28|2023,Mar,1|2023,Mar,4")]
    [InlineData("1 day", "year,doy", "2023,365|2024,1|2024,4")]
    [InlineData("1d", "date", "20240131|20240201|20240204")]
    [InlineData("1d", "Datum", "01.02.2024|02.02.2024|05.02.2024")]
    [InlineData("1d", "date", "11/02/2024|12/02/2024|15/02/2024")]
    [InlineData("1d", "date", "2/11/24|2/12/24|2/15/24")]
    [InlineData("1d\nday_first: true", "date", "01/02/2024|02/02/2024|05/02/2024")]
    [InlineData("1d", "date", "29-Feb-24|1 Mar 2024|\"March 4, 2024\"")]
    [InlineData("1h", "date", "2/15/2024 11:00 AM|2/15/2024 12:00 PM|2/15/2024 3:00 PM")]
    [InlineData("30min", "date,time", "2024/01/01,23:30|2024/01/01,24:00|2024/01/02,1:30")]
    [InlineData("30min", "date,time", "20240101,2330|20240102,0|20240102,130")]
    [InlineData("1h", "date,hour", "2024-01-01,23|2024-01-02,0|2024-01-02,3")]
    [InlineData("1h", "MESS_DATUM", "2024010123|2024010200|2024010203")]
    [InlineData("1month", "date", "2024-01-31|2024-02-29|2024-05-31")]
    [InlineData("1mo", "month", "2023-12|2024-01|2024-04")]
    [InlineData("1month", "time", "1959.08333|1959.16667|1959.41667")]
    [InlineData("3 months", "date", "2023 Q4|2024 Q1|2024 Q4")]
    [InlineData("1week", "decimal date", "1974.3795|1974.3986|1974.4562")]
    [InlineData("1year", "Year", "1899|1900|1903")]
    [InlineData("1h\ntime: [J, M, T, Std]", "Std,T,M,J", "23,31,1,2024|0,1,2,2024|3,1,2,2024")]
    public void Model_takes_the_steps_between_the_rows_with_Q_in_proportion(string step, string header, string times)
    {
        var rows = times.Split('|').Zip([0.5, 1.5, -0.5], (time, y) => $"{time},{y}\n");

        _bench.Assimilate(_decay + $"T: 2\ntime_step: {step}", $"{header},y\n{string.Concat(rows)}");

        _bench.AssertAnalyses(new Kalman(Few(1), [[0.5], [1.5], [-0.5]], steps: [2, 1, 3], a: 0.9));
        _bench.AssertRemark("");
    }

    [Fact]
    public void Rows_between_steps_go_to_the_nearest_and_the_model_does_not_drift()
    {
        _bench.Assimilate(_decay + "time_step: 1", "t,y\n0,0.5\n1.4,1.5\n2.8,0.5\n2.8,1.5\n4.2,0.5\n");

        _bench.AssertAnalyses(
            new Kalman(Few(1), [[0.5], [1.5], [0.5], [1.5], [0.5]], steps: [1, 1, 2, 0, 1], a: 0.9));
        _bench.AssertRemark("y.csv:3: the time '1.4' in column 1 falls between two model steps");
        _bench.AssertRemark("y.csv:5: the time '2.8' in column 1 is the same as the one before");
    }

    [Theory]
    [InlineData("1", "t", "0|1.4|4.8|6")]
    [InlineData("1month", "year,month", "2023,11|2023,12|2024,3|2024,4")]
    [InlineData("10min", "time", "2024-01-01 00:00|2024-01-01 00:14|2024-01-01 00:48|2024-01-01 01:00")]
    public void Going_on_across_a_gap_gives_the_bits_of_one_long_call(string step, string header, string times)
    {
        var filter = _decay.Replace("ienkf-q", "enkf-rand") + $"time_step: {step}";
        string Rows(Range part) =>
            $"{header},y\n" + string.Concat(times.Split('|')[part].Select(time => $"{time},0.5\n"));
        var whole = _bench.Assimilate(filter, Rows(..), folder: "whole");

        _bench.Assimilate(filter, Rows(..2));
        _bench.Assimilate(filter, Rows(2..3), "out/ensemble.csv");

        Assert.Equal(whole, _bench.Assimilate(filter, Rows(3..), "out/ensemble.csv"));
    }

    [Theory]
    [InlineData("ienkf-q", 1)]
    [InlineData("ienks-q\nwindow: 3", 1)]
    [InlineData("etkf", 2)]
    public void The_models_time_goes_on_across_gaps_and_calls(string method, int threads)
    {
        using var bench = new Workbench { Threads = threads };
        var filter = bench.Still("y").Replace("still1", "ramp").Replace("ienkf-q", method) + "time_step: 1";

        // The rows are at the steps 1, 2, 5 and 7, by which the ramp has added 0, 1, 10 and 21.
        bench.Assimilate(filter, "t,y\n0,0.5\n1,2.5\n");
        Assert.Contains(" step=5", bench.Assimilate(filter, "t,y\n4,9.5\n", "out/ensemble.csv"));
        bench.Assimilate(filter, "t,y\n6,22\n", "out/ensemble.csv");

        var still = new Kalman(Few(1), [[0.5], [1.5], [-0.5], [1]], steps: [1, 1, 3, 2], a: 1);
        bench.AssertColumn("analysis", [still.Analyses.Last() + 21]);
    }

    [Fact]
    public void Without_a_step_each_gap_and_step_back_gets_a_warning_also_at_the_seam()
    {
        _bench.Assimilate(
            _decay,
            "year,month,day,y\n2020,1,1,0.5\n2020,1,2,0.5\n2020,1,3,0.5\n2020,1,20,0.5\n2020,1,21,0.5\n2020,1,4,0.5");
        _bench.AssertRemark("y.csv:5: the time '2020 1 20' breaks the rhythm: the gap from the one before is 17 times");
        _bench.AssertRemark("y.csv:7: the time '2020 1 4' is not later");

        _bench.Assimilate(_decay, "date,y\n2020-01-04,0.5\n", "out/ensemble.csv");
        _bench.AssertRemark("y.csv:2: the time '2020-01-04' in column 1 is not later than the ensemble's");
    }

    [Theory]
    [InlineData("date,y\n01/02/2024,0.5\n05/02/2024,0.5", "could have the day or the month first")]
    [InlineData("date,y\n2024-02-28,0.5\n2024-02-30,0.5", "y.csv:3: the time '2024-02-30' in column 1 cannot be read")]
    [InlineData("date,y\n2024-02-28,0.5\n########,1.5\n", "y.csv:3: this line looks like data")]
    [InlineData("y\nXX\n0.5\n", "y.csv:2: this line was read as names or units")]
    public void Line_that_is_not_understood_gets_a_warning(string observations, string warning)
    {
        _bench.Assimilate(_decay, observations);

        _bench.AssertRemark(warning);
    }

    [Theory]
    [InlineData("1", "t,y\n1,0.5\n3,0.5\n2,0.5\n4,0.5", "y.csv:4: the time '2' in column 1 is earlier than")]
    [InlineData("1", "y\n0.5", "f.yaml:4: 'time_step' needs times")]
    [InlineData("1", "date,y\n20240131,0.5", "is a date. Give 'time_step' a unit")]
    [InlineData("1h", "time,y\n1,0.5", "is a plain number")]
    [InlineData("1d", "date,y\n01/02/2024,0.5", "could have the day or the month first")]
    [InlineData("1", "time,y\n1,0.5\nNA,0.5", "y.csv:3: the time '' in column 1 cannot be read")]
    [InlineData("1s", "date,y\n2023-01-01,0.5\n2024-01-01,0.5", "is 31,536,000 steps after")]
    [InlineData("10m", "time,y\n1,0.5", "f.yaml:4: 'time_step' cannot be '10m'")]
    public void Times_that_give_no_steps_are_refused(string step, string observations, string message) =>
        _bench.AssertRefused(message, _decay + $"time_step: {step}", observations);

    [Fact]
    public void Results_read_together_whatever_their_times_were()
    {
        _bench.Assimilate(_decay, "y\n0.5\n", folder: "a");
        _bench.Assimilate(_decay, "time,y\n1 Mar 2024,0.5\n", folder: "b");
        _bench.Assimilate(_decay, "time,y\n0.25,0.5\n", folder: "c");

        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var query = connection.CreateCommand();
        query.CommandText =
            "select string_agg(format('{} {}', coalesce(time_text, '-'), coalesce(time_number, 0)), '|' "
            + $"order by filename) from '{_bench["*/analysis.parquet"]}'";

        Assert.Equal("- 0.0|2024-03-01T00:00:00 0.0|0.25 0.25", query.ExecuteScalar());
    }
}
