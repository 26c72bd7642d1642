using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

/// <summary>Made-up values in data centres' layouts. Each has 0.5, nothing, and after a gap 1.5.</summary>
public sealed class PublishedFileTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Buoy_file_with_the_newest_row_first() => AssertFiltered(
        "wtmp",
        "missing: MM\ntime_step: 10min",
        """
        #YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   PRES  WTMP  PTDY
        #yr  mo dy hr mn degT m/s  m/s     m   sec    hPa  degC   hPa
        2024 03 01 00 20  MM   MM   MM    MM    MM     MM   1.5    MM
        2024 03 01 00 00 120  4.0  5.0    MM    MM 1012.2    MM  +0.4
        2024 02 29 23 50 110  3.0  4.0   0.9     6 1012.4   0.5    MM
        """);

    [Fact]
    public void Buoy_archive_whose_codes_differ_between_columns() => AssertFiltered(
        "water",
        "missing: [MM, {WSPD: 0.5, WTMP: 999}]\ncolumns: {water: WTMP}\ntime_step: 1h",
        """
        #YY  MM DD hh mm WSPD  WTMP
        #yr  mo dy hr mn m/s   degC
        2020 01 01 00 50 99.0   0.5
        2020 01 01 01 50  5.0 999.0
        2020 01 01 03 50  6.0   1.5
        """);

    [Fact]
    public void Monthly_record_below_a_long_comment_without_a_usable_header() => AssertFiltered(
        "co2",
        "missing: -99.99\ncolumns: {co2: 4}\ntime_step: 1month",
        """
        # These data are "free to
        # use", with credit.
        #
        #            decimal     average   interpolated    trend    #days
        #             date                             (season corr)
        1958  11    1958.875        0.50        0.50      0.62     -1
        1958  12    1958.958      -99.99        0.80      0.85     -1
        1959   2    1959.125        1.50        1.50      0.71     -1
        """);

    [Fact]
    public void Monthly_record_with_a_decimal_date() => AssertFiltered(
        "average",
        "missing: [-99.99]\ntime_step: 1month",
        """
        # Monthly means; see "notes
        year,month,decimal date,average,deseasonalized,ndays,sdev,unc
        1958,11,1958.8740,0.50,0.44,-1,-9.99,-0.99
        1958,12,1958.9562,-99.990,0.16,-1,-9.99,-0.99
        1959,2,1959.1260,1.50,0.69,-1,-9.99,-0.99
        """);

    [Fact]
    public void Station_export_that_is_mostly_text() => AssertFiltered(
        "tmax",
        "time_step: 1d",
        """
        "STATION","NAME","DATE","PRCP","PRCP_ATTRIBUTES","TMAX","TMAX_ATTRIBUTES"
        "XX000001","HILL TOP, XX","2020-01-01","0","T,,W,2400","0.5",",,W"
        "XX000001","HILL TOP, XX","2020-01-02","3",",,W,2400",,
        "XX000001","HILL TOP, XX","2020-01-04","0",",,W,2400","1.5",",,W"
        """);

    [Fact]
    public void Server_export_with_a_line_of_units() => AssertFiltered(
        "sst",
        "time_step: 6h",
        """
        station,latitude,time,salinity,sst,sst_qc_agg
        ,degrees_north,UTC,1e-3,degree_C,1
        41001,34.7,2020-01-01T00:00:00Z,35.1,0.5,1
        41001,34.7,2020-01-01T06:00:00Z,35.2,NaN,9
        41001,34.7,2020-01-01T18:00:00Z,35.1,1.5,1
        """);

    [Fact]
    public void Gauge_with_a_space_in_its_times_and_a_letter_for_quality() => AssertFiltered(
        "water_level",
        "time_step: 6min",
        """
        Date Time, Water Level, Sigma, Quality
        2020-01-01 00:00,0.500,0.003,v
        2020-01-01 00:06,,,v
        2020-01-01 00:18,1.500,0.004,v
        """);

    [Fact]
    public void Dates_in_digits_under_an_unknown_name_beside_a_stations_number() => AssertFiltered(
        "TT_TU",
        "time_step: 1h\nmissing: -999",
        """
        STATIONS_ID;MESS_DATUM;QN_9;TT_TU;eor
           20010203;2020010100;   3;  0.5;eor
           20010203;2020010101;   3; -999;eor
           20010203;2020010103;   3;  1.5;eor
        """);

    [Fact]
    public void Decimal_years_with_a_gap_and_no_header() => AssertFiltered(
        "y",
        "time_step: 1month\nmissing: -99999\ncolumns: [2]",
        " 1900.0417;   0.5; 0;000\n 1900.1250;-99999;99;000\n 1900.2917;   1.5; 0;000\n");

    [Fact]
    public void Tabs_below_a_description_that_is_full_of_numbers() => AssertFiltered(
        "temp",
        "time_step: 1h",
        "/* DESCRIPTION:\n\tSTART: 2020-01-01T00:00:00 * 54.1 * 7.9\nSize:\t3 data points\n*/\n"
        + "Date/Time\tDepth water [m]\tTemp [°C]\tSal\n2020-01-01T00:00\t1\t0.5\t33.1\n"
        + "2020-01-01T01:00\t1\t\t33.2\n2020-01-01T03:00\t1\t1.5\t33.1\n");

    [Fact]
    public void Table_below_another_that_gives_the_stations_position() => AssertFiltered(
        "temperature",
        "time_step: 1h",
        """
        latitude,longitude,elevation,timezone
        52.52,13.42,38.0,GMT

        time,temperature (°C)
        2020-01-01T00:00,0.5
        2020-01-01T01:00,NaN
        2020-01-01T03:00,1.5
        """);

    [Fact]
    public void Line_above_the_header_that_could_be_data_gets_a_warning()
    {
        AssertFiltered("o3", "time_step: 1", "5, 1001, 2\nInstitute\n1\n1, 1\ntime, O3\n1, 0.5\n2, NaN\n4, 1.5\n");

        _bench.AssertRemark("y.csv:4: this line is above the header, and is left out");
    }

    [Fact]
    public void Series_from_R_with_row_names() => AssertFiltered(
        "y", "time_step: 1", "rownames,time,value\n1,2001,0.5\n2,2002,NA\n3,2004,1.5\n");

    [Fact]
    public void Fill_value_in_single_precision() => AssertFiltered(
        "y", "time_step: 1\nmissing: 9.96921e36", "time,y\n1,0.5\n2,9.969209968386869e+36\n4,1.5\n");

    [Fact]
    public void Code_in_the_first_row_is_refused_as_in_any_other_until_it_is_declared()
    {
        const string observations = "height temp\nMM MM\n0.5 1.5\n";
        var filter = _bench.Still("height,temp");
        _bench.AssertRefused("y.csv:2: column 1 holds 'MM'", filter, observations);

        _bench.Assimilate(filter + "missing: [MM]", observations);

        _bench.AssertAnalyses(new Kalman(Few(2), [[double.NaN, double.NaN], [0.5, 1.5]]));
    }

    private void AssertFiltered(string variable, string keys, string observations)
    {
        _bench.Assimilate(_bench.Still(variable) + keys, observations);

        _bench.AssertAnalyses(new Kalman(Few(1), [[0.5], [double.NaN], [1.5]], steps: [1, 1, 2]));
    }
}
