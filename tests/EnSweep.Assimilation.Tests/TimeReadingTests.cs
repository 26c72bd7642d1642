using System.Text.RegularExpressions;
using EnSweep.Input;

namespace EnSweep.Assimilation.Tests;

/// <summary>A time is read as the user says, or by a guess that the file bears out, or not at all.</summary>
public sealed class TimeReadingTests : IDisposable
{
    private static readonly double[] Values = [1, 2, 4, 3];

    /// <summary>The Kalman filter's means for a random walk with P₀ = Q = R = 1, and one step between rows.</summary>
    private static readonly double?[] OneStepApart = [2.0 / 3, 1.5, 64.0 / 21, 166.0 / 55];

    private const string Walk = "method: etkf\nmodel: still1\nq: 1\nobs_variance: 1\ncolumns: {x: x}\n";

    private readonly Workbench _bench = new();

    public TimeReadingTests() => _bench.Write("e.csv", "x\n-1.0\n0.0\n1.0\n");

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("1h", "# STN,YYYYMMDD,HH,DD", "9,20200101,22,20|9,20200101,23,30|9,20200101,24,30|9,20200102,1,10",
        "2020-01-01T22:00")]
    [InlineData("1h", "date,hour", "2020-01-01 00:00,22|2020-01-01 00:00,23|2020-01-02 00:00,0|2020-01-02 00:00,1",
        "2020-01-01T22:00")]
    [InlineData("1h", "hour,date", "22,2020-01-01 00:00|23,2020-01-01 00:00|0,2020-01-02 00:00|1,2020-01-02 00:00",
        "2020-01-01T22:00")]
    [InlineData("30min", "Year,DoY,Hour", "2010,5,0.5|2010,5,1|2010,5,1.5|2010,5,2", "2010-01-05T00:30")]
    [InlineData("30min\ntime: [Year, DoY, Hour]", "Year,DoY,Hour", "2010,365,23|2010,365,23.5|2010,366,0|2011,1,0.5",
        "2010-12-31T23:00")]
    [InlineData("6h", "year,doy", "2010,5.25|2010,5.5|2010,5.75|2010,6", "2010-01-05T06:00")]
    [InlineData("30min", "Year,Day,Hour", "2010,5,30|2010,5,100|2010,5,130|2010,5,200", "2010-01-05T00:30")]
    [InlineData("10min", "date,hour", "20100105,0000|20100105,0010|20100105,0020|20100105,0030", "2010-01-05T00:00")]
    [InlineData("1h", "UTC_DATE,UTC_TIME,LST_TIME",
        "20200101,0100,2000|20200101,0200,2100|20200101,0300,2200|20200101,0400,2300", "2020-01-01T01:00")]
    [InlineData("30min", "TIMESTAMP_START,TIMESTAMP_END",
        "201001010000,201001010030|201001010030,201001010100|201001010100,201001010130|201001010130,201001010200",
        "2010-01-01T00:00")]
    [InlineData("1h", "day,clock,half", "1/13/20,11:00,AM|1/13/20,12:00,PM|1/13/20,1:00,PM|1/13/20,2:00,PM",
        "2020-01-13T11:00")]
    [InlineData("15min", "time,hour", "2023-06-01 10:30,10|2023-06-01 10:45,10|2023-06-01 11:00,11|2023-06-01 11:15,11",
        "2023-06-01T10:30")]
    [InlineData("1h", "time,year,month,day,hour", "2023-03-26 00:00+01:00,2023,3,26,0|2023-03-26 01:00+01:00,2023,3,26,"
        + "1|2023-03-26 03:00+02:00,2023,3,26,3|2023-03-26 04:00+02:00,2023,3,26,4", "2023-03-25T23:00")]
    [InlineData("1h", "date,stamp", "2020-01-01,2020-01-01T01|2020-01-01,2020-01-01T02|2020-01-01,2020-01-01T03|"
        + "2020-01-01,2020-01-01T04", "2020-01-01T01:00")]
    [InlineData("30min", "datetime,tz_cd", "2023-03-12 01:00,EST|2023-03-12 01:30,EST|2023-03-12 03:00,EDT|"
        + "2023-03-12 03:30,EDT", "2023-03-12T06:00")]
    [InlineData("1h", "date,hour,utc_offset", "2023-10-29,1,2|2023-10-29,2,2|2023-10-29,2,1|2023-10-29,3,1",
        "2023-10-28T23:00")]
    [InlineData("1h", "time", "2023-11-05 00:00 PDT|2023-11-05 01:00 PDT|2023-11-05 01:00 PST|2023-11-05 02:00 PST",
        "2023-11-05T07:00")]
    [InlineData("1h", "time_utc,timezone", "2023-01-01 01:00,CET|2023-01-01 02:00,CET|2023-01-01 03:00,CET|"
        + "2023-01-01 04:00,CET", "2023-01-01T01:00")]
    [InlineData("1h", "Year,m,d,Time,Time zone", "2020,1,1,22:00,UTC|2020,1,1,23:00,UTC|2020,1,2,00:00,UTC|"
        + "2020,1,2,01:00,UTC", "2020-01-01T22:00")]
    [InlineData("1month", "wyear,year,month", "2021,2020,11|2021,2020,12|2021,2021,1|2021,2021,2", "2020-11-01T00:00")]
    [InlineData("1week", "year,week", "2020,52|2020,53|2021,1|2021,2", "2020-12-21T00:00")]
    [InlineData("1week", "week", "2020-W52|2020-W53|2021-W01|2021-W02", "2020-12-21T00:00")]
    [InlineData("1week", "MMWR Year,MMWR Week", "2014,52|2014,53|2015,1|2015,2", "2014-12-21T00:00")]
    [InlineData("1month", "time", "0001-01-15|0001-02-14|0001-03-15|0001-04-15", "0001-01-15T00:00")]
    [InlineData("1month", "year,month", "9,11|9,12|10,1|10,2", "0009-11-01T00:00")]
    [InlineData("1month", "Yr,Mn,Date,min", "1958,11,21504,3|1958,12,21534,2|1959,1,21565,4|1959,2,21596,1",
        "1958-11-01T00:00")]
    [InlineData("1d", "date", "18141230|18141231|18150101|18150102", "1814-12-30T00:00")]
    [InlineData("1d", "date,time,hours", "2020-01-01,86400,2.5|2020-01-02,172800,0|2020-01-03,259200,7.1|"
        + "2020-01-04,345600,1", "2020-01-01T00:00")]
    [InlineData("1min", "'time'", "'2011-05-02 10:00:00'|'2011-05-02 10:01:00'|'2011-05-02 10:02:00'|"
        + "'2011-05-02 10:03:00'", "2011-05-02T10:00")]
    [InlineData("1h", "time", "20240301T060000Z|20240301T0800+0100|\"Fri, 01 Mar 2024 08:00:00 GMT\"|2024-03-01T09Z",
        "2024-03-01T06:00")]
    public void Common_form_needs_no_key(string step, string header, string times, string first) =>
        AssertOneStepApart($"time_step: {step}", header, times, first);

    [Theory]
    [InlineData("1d", "%d%b%Y", "when", "30Dec2019|31DEC2019|01Jan2020|02Jan2020", "2019-12-30T00:00")]
    [InlineData("1d", "%y%m%d", "date", "991230|991231|000101|000102", "1999-12-30T00:00")]
    [InlineData("1d", "%d/%m/%Y", "date", "1/2/2024|2/2/2024|3/2/2024|4/2/2024", "2024-02-01T00:00")]
    [InlineData("1h", "%s", "dt", "1700002800|1700006400|1700010000|1700013600", "2023-11-14T23:00")]
    [InlineData("15min", "%F %H.%M", "time", "2024-03-01 9.30|2024-03-01 9.45|2024-03-01 10.00|2024-03-01 10.15",
        "2024-03-01T09:30")]
    [InlineData("1h", "%B %-d %Y %I%p", "time", "May 1 2024 11AM|May 1 2024 12PM|May 1 2024 1PM|May 1 2024 2PM",
        "2024-05-01T11:00")]
    [InlineData("500ms", "%FT%T.%f%z", "time", "2024-03-01T01:00:00.0+0100|2024-03-01T00:00:00.5Z|"
        + "2024-03-01T00:00:01.000Z|2024-03-01T00:00:01.500Z", "2024-03-01T00:00")]
    [InlineData("1d\ntime: [b, a]", "%Y %j", "a,b", "5,2010|6,2010|7,2010|8,2010", "2010-01-05T00:00")]
    [InlineData("1d\ntime: [a, b, c]", "%Y %U %a", "a,b,c", "2022,0,Sat|2022,1,Sun|2022,1,Mon|2022,1,Tue",
        "2022-01-01T00:00")]
    [InlineData("1d\ntime: [a, b, c]", "%G %V %u", "a,b,c", "2020,53,6|2020,53,7|2021,1,1|2021,1,2",
        "2021-01-02T00:00")]
    public void Format_says_how_the_time_is_read(
        string step, string format, string header, string times, string first) =>
        AssertOneStepApart($"time_format: '{format}'\ntime_step: {step}", header, times, first);

    [Theory]
    [InlineData("Europe/Berlin", "2023-03-26 01:00|2023-03-26 01:30|2023-03-26 03:00|2023-03-26 03:30",
        "2023-03-26T00:00")]
    [InlineData("america/new_york", "2023-11-05 01:00|2023-11-05 01:30|2023-11-05 01:00|2023-11-05 01:30",
        "2023-11-05T05:00")]
    [InlineData("+01:00", "2023-03-26 01:30|2023-03-26 02:00|2023-03-26 02:30|2023-03-26 03:00", "2023-03-26T00:30")]
    [InlineData("UTC-3:30", "2023-07-01 00:00|2023-07-01 00:30|2023-07-01 01:00|2023-07-01 01:30", "2023-07-01T03:30")]
    [InlineData("Asia/Shanghai", "2023-07-01 08:00 CST|2023-07-01 08:30|2023-07-01 01:00Z|2023-07-01 09:30 CST",
        "2023-07-01T00:00")]
    public void Zone_turns_local_time_into_UTC(string zone, string times, string first) =>
        AssertOneStepApart($"time_zone: {zone}\ntime_step: 30min", "time", times, first);

    [Fact]
    public void Hour_that_occurs_twice_is_read_rightly_from_the_bottom_and_across_calls()
    {
        const string filter = Walk + "time_zone: Europe/Berlin\ntime_step: 1h";
        string[] rows = [.. "1|2|2|3".Split('|').Zip(Values, (hour, x) => $"2023-10-29 0{hour}:00,{x}\n")];

        var whole = _bench.Assimilate(filter, "time,x\n" + string.Concat(Enumerable.Reverse(rows)));
        _bench.AssertColumn("analysis", OneStepApart);
        _bench.Assimilate(filter, "time,x\n" + string.Concat(rows[..2]), folder: "b");

        Assert.Equal(whole, _bench.Assimilate(filter, "time,x\n" + string.Concat(rows[2..]), "b/ensemble.csv"));
    }

    [Fact]
    public void Years_of_a_model_keep_their_century_across_calls()
    {
        _bench.Assimilate(Walk + "time_step: 1month", "year,month,x\n9,12,1\n");
        _bench.Assimilate(Walk + "time_step: 1month", "year,month,x\n10,1,2\n", "out/ensemble.csv");

        Assert.Equal(["0010-01-01T00:00:00"], _bench.Column<string>("time_text"));
    }

    /// <summary>The first lines that the refusal prints are added to the filter file.</summary>
    [Theory]
    [InlineData("1h", "date,rain,Std", "2020-01-01,7.5,22|2020-01-01,3.5,23|2020-01-02,8.5,0|2020-01-02,1.5,1",
        "y.csv:3: this row and the one before both have the time '2020-01-01', and 'Std' tells", "2020-01-01T22:00")]
    [InlineData("1month", "year,Monat", "2020,11|2020,12|2021,1|2021,2", "'Monat' tells", "2020-11-01T00:00")]
    [InlineData("10min", "stamp,minute", "2020010122,40|2020010122,50|2020010123,0|2020010123,10", "'minute' tells",
        "2020-01-01T22:40")]
    [InlineData("1d", "year,week,day", "2020,53,6|2020,53,7|2021,1,1|2021,1,2", "y.csv:1: 'day' may be part of",
        "2021-01-02T00:00")]
    [InlineData("1d", "date,time", "2020-01-01,6.5|2020-01-02,6.5|2020-01-03,6.5|2020-01-04,6.5",
        "'time' may be part of", "2020-01-01T06:30")]
    [InlineData("1d", "month,day", "2020-01,31|2020-02,1|2020-02,2|2020-02,3", "'day' may be", "2020-01-31T00:00")]
    [InlineData("1week", "YEAR,WEEK", "2014,52|2014,53|2015,1|2015,2", "the CDC's weeks", "2014-12-21T00:00")]
    [InlineData("1week", "YEAR,WEEK", "2015,51|2015,52|2016,1|2016,2", "y.csv:4: the time jumps", "2015-12-20T00:00")]
    [InlineData("1d", "date", "24/03/01|24/03/02|24/03/03|24/03/04", "format %y/%m/%d", "2024-03-01T00:00")]
    public void Guess_that_the_file_contradicts_is_refused_with_lines_that_mend_it(
        string step, string header, string times, string finding, string first)
    {
        var refusal = Refusal($"time_step: {step}", header, times);

        Assert.Contains(finding, refusal, StringComparison.Ordinal);
        Assert.DoesNotContain("remove", refusal, StringComparison.OrdinalIgnoreCase);
        var lines = Regex.Match(refusal, "  (time: .*)\n  (time_format: .*)").Result("$1\n$2");
        AssertOneStepApart($"time_step: {step}\n{lines}", header, times, first);
    }

    [Theory]
    [InlineData("time_step: 1", "date", "18141230|18141231|18150101", "is a date. Give 'time_step' a unit")]
    [InlineData("time_step: 1", "date", "181411|181412|181501", "time_format: \"%Y%m\"")]
    [InlineData("time_step: 1", "date", "200130|200131|200201", "time_format: \"%y%m%d\"")]
    [InlineData("time_step: 1", "yearweek", "202052|202053|202101", "time_format: \"%G%V\"")]
    [InlineData("", "season,year", "DJF,1950|MAM,1950|JJA,1950", "'season' tells them apart")]
    [InlineData("", "date,hour", "2020-01-01,6|2020-01-02,99|2020-01-03,18", "'hour' may be part of the time")]
    [InlineData("", "date,hour", "2020-01-01,6|2020-01-02,45|2020-01-03,18", "'hour' may be part of the time")]
    [InlineData("", "date,hour", "2020-01-01,22|2020-01-01,23|Total,45", "y.csv:4: column 1 holds 'Total'")]
    [InlineData("", "time,tz", "2020-01-01 06:00,XST|2020-01-01 07:00,XDT", "'tz' may be part of the time")]
    [InlineData("", "year,Monat,Tag,time", "2020,1,1,06:00|2020,1,1,07:00", "'year' may be part of the time")]
    [InlineData("time_format: '%F %R'", "time,tz", "2020-01-01 06:00,EST|2020-01-01 07:00,EST", "'tz' may be part")]
    [InlineData("time_format: '%d%b%Y'", "day,hour", "01Jan2020,6|02Jan2020,18", "time_format: \"%d%b%Y %H\"")]
    [InlineData("time: [date, run]", "date,run", "2020-01-01,77|2020-01-02,78", "names 'date' and 'run', which")]
    [InlineData("time: [time, hour]", "time,hour", "2020-01-01 10:15,10|2020-01-01 11:15,11", "time_format")]
    [InlineData("time_step: 1d", "year,doy", "2020,0|2020,1", "cannot be read")]
    [InlineData("time_format: '%d.%m.%Y'", "date", "1.2.2024|2024-02-02", "y.csv:3: the time '2024-02-02' in")]
    [InlineData("time_format: '%Y %Q'", "date", "2024-02-02", "f.yaml:6: 'time_format' cannot be '%Y %Q'")]
    [InlineData("time_format: '%Y %m %m'", "date", "2024-02-02", "each at most once")]
    [InlineData("time_format: %Y", "date", "2024", "f.yaml:6: a value that starts with % needs quotes")]
    [InlineData("time_zone: Berlin", "date", "2024-02-02", "f.yaml:6: 'time_zone' cannot be 'Berlin'")]
    [InlineData("time_zone: UTC", "time", "1|2", "f.yaml:6: 'time_zone' needs dates")]
    [InlineData("time_zone: Europe/Berlin", "time", "2023-03-26 02:30", "where the clocks skip it")]
    [InlineData("time_step: 1h", "time", "2023-03-26 02:30 IST", "has the unknown zone 'IST'")]
    [InlineData("time_step: 30min", "time", "2023-10-29 02:00|2023-10-29 02:30|2023-10-29 02:00|2023-10-29 02:30",
        "For local time, also set 'time_zone'")]
    public void Time_that_would_be_wrong_is_refused(string keys, string header, string times, string message) =>
        Assert.Contains(message, Refusal(keys, header, times), StringComparison.Ordinal);

    [Theory]
    [InlineData("time: date", "date,depth", "2020-01-01,5|2020-01-01,10")]
    [InlineData("", "date,station", "2020-01-01,5|2020-01-01,10")]
    [InlineData("", "date,wind", "2020-01-01,5|2020-01-01,5")]
    public void Rows_that_do_share_a_time_observe_one_state(string keys, string header, string times)
    {
        _bench.Assimilate($"{Walk}time_step: 1d\n{keys}", Table(header, times));

        _bench.AssertColumn("analysis", [2.0 / 3, 1.2]);
        _bench.AssertRemark("is the same as the one before");
    }

    [Fact]
    public void Rows_that_share_a_time_far_down_the_file_are_found()
    {
        var days = Enumerable.Range(0, 400).Select(i => $"{new DateOnly(2020, 1, 1).AddDays(i):O},0,1\n");
        var hours = Enumerable.Range(0, 24).Select(hour => $"2022-01-01,{hour},1\n");

        _bench.AssertRefused("y.csv:403: this row", Walk, $"date,Std,x\n{string.Concat(days.Concat(hours))}");
    }

    [Theory]
    [InlineData("", "date,HH", "20200101,23|20200101,24|20200102,1", "from 'date' and 'HH', as '%c %H', in UTC, since "
        + "no zone is given", "2020-01-01T23:00:00 to 2020-01-02T01:00:00 UTC, usual step 1 h")]
    [InlineData("time_zone: Asia/Tokyo", "date", "13/1/2020|13/2/2020",
        "from 'date', as '%c', day first, in Asia/Tokyo",
        "2020-01-12T15:00:00 to 2020-02-12T15:00:00 UTC, usual step 1 month")]
    [InlineData("", "t", "0.25|0.5|0.75|2", "from 't', as numbers", "0.25 to 2, usual step 0.25")]
    [InlineData("time_format: number", "date", "20200101|20200102", "from 'date', as numbers", "usual step 1\n")]
    [InlineData("", "day,hour", "1,23|2,0|2,1", "from 'day' and 'hour', as '%j %H'", "1 23 to 2 1, usual step 1 h")]
    [InlineData("", "year,m", "2001,3|2002,5|2003,1", "from 'year', as years", "2001 to 2003, usual step 1 year")]
    [InlineData("", "weekday", "Mon|Tue", "from 'weekday', as labels only", "Mon to Tue")]
    [InlineData("", "wind", "7.5|3.5", "none, so each row is one cycle", "")]
    public void Summary_tells_how_the_time_was_read(string keys, string header, string times, string how, string range)
    {
        _bench.Assimilate(Walk + keys, Table(header, times));

        Assert.Contains($"time          {how}", _bench.Printed, StringComparison.Ordinal);
        Assert.Contains(range, _bench.Printed, StringComparison.Ordinal);
    }

    [Fact]
    public void Flagged_values_and_remarks_are_read_with_a_note()
    {
        _bench.Assimilate(
            Walk + "time_step: 1month",
            """
            Testtown
               yyyy  mm      x    rain
                          degC      mm
               2020   1    1.0*   60.1  all data from the old site
               2020   2    2.0     ---  Provisional
               2020   3    4.0#   22.4* Provisional
               2020   4    3.0    40.2
            """);

        _bench.AssertColumn("analysis", OneStepApart);
        _bench.AssertRemark("y.csv:4: column 3 holds '1.0*'. Such numbers are read without their flags,");
        _bench.AssertRemark("y.csv:4: column 5 holds 'all'. Such remarks after the last column are left out.");
    }

    [Theory]
    [InlineData("x,qc\n1,ok\n1,5,ok\n2,ok\n", "y.csv:3: column 3 is one too many")]
    [InlineData("x\n1\n2k\n", "y.csv:3: column 1 holds '2k'")]
    [InlineData("year,x,fit,x\n2001,1,1.5,1\n", "f.yaml:5: 'x' names columns 2 and 4")]
    public void Value_that_could_be_another_is_refused(string observations, string message) =>
        _bench.AssertRefused(message, Walk, observations);

    [Fact]
    public void Header_of_names_and_units_and_names_again_is_passed_over()
    {
        _bench.Assimilate(
            Walk + "day_first: true\ntime_step: 1h",
            "surface;description;x\n09999;Unit;Grad C\nDatum;Uhrzeit (UTC);Lufttemperatur\n"
            + "14.04.21;06:00;1,0\n14.04.21;07:00;2,0\n14.04.21;08:00;4,0\n");

        _bench.AssertColumn("analysis", OneStepApart[..3]);
        Assert.Equal("2021-04-14T06:00:00", _bench.Column<string>("time_text")[0]);
    }

    private static string Table(string header, string times) =>
        $"{header},x\n{string.Concat(times.Split('|').Zip(Values, (time, x) => $"{time},{x:F1}\n"))}";

    private string Refusal(string keys, string header, string times) =>
        Assert.Throws<BadInputException>(() => _bench.Assimilate(Walk + keys, Table(header, times))).Message;

    private void AssertOneStepApart(string keys, string header, string times, string first)
    {
        _bench.Assimilate(Walk + keys, Table(header, times));

        Assert.Equal($"{first}:00", _bench.Column<string>("time_text")[0]);
        _bench.AssertColumn("analysis", OneStepApart);
        Assert.DoesNotContain("the time '", _bench.Remarks, StringComparison.Ordinal);
    }
}
