using System.Text;
using EnSweep.Input.Tables;

namespace EnSweep.Input.Tests;

public sealed class TableTests
{
    private const double NA = double.NaN;

    private static readonly double[][] Clean = [[1.5, -0.002, 30], [NA, 2.25, 4.5], [0.5, 7, NA]];

    [Theory]
    [InlineData("1.5,-0.002,30\n,2.25,4.5\n0.5,7,")]
    [InlineData("a, b, c\r\n1.5, -0.002, 30\r\nNaN, 2.25, 4.5\r\n0.5, 7, NA\r\n\r\n\r\n")]
    [InlineData("1.5,-0.002,30\r#N/A,2.25,4.5\r0.5,7,#N/A\r")]
    [InlineData("1,5;-0,002;30\n;2,25;4,5\n0,5;7;\n")]
    [InlineData("sep=;\nx;y;z;\n1,5;−0,002;30;\n;2,25;4,5;\n0,5;7;;\n")]
    [InlineData("\"1,5\",\"-0,002\",30\n,\"2,25\",\"4,5\"\n\"0,5\",7,\n")]
    [InlineData("1.5\t-0.002\t30\n\t2.25\t4.5\n0.5\t7\t\n")]
    [InlineData("1,5 -0,002 30\nNA 2,25 4,5\n0,5 7 NA\n")]
    [InlineData("   0.15D+01  -2.0D-3\t 0.3+002\n   NaN  2.25d0   4.5\n   .5  7.   NaN  \n")]
    [InlineData("Buoy 12, run 3 of 2024\n\nx,y,z\nm,m,m/s\n1.5,-0.002,30\n,2.25,4.5\n0.5,7,\n")]
    [InlineData("Lorenz 96 run\n1.5 -0.002 30\nNA 2.25 4.5\n0.5 7 NA\n")]
    [InlineData("Date,2024-03-01,\n1.5,-0.002,30\n,2.25,4.5\n0.5,7,\n\t \n")]
    [InlineData("State at time 0\n1.5 -0.002 30\nNA 2.25 4.5\n0.5 7 NA\n")]
    [InlineData("Buoy data;;\n;;\n1,5;-0,002;30\n;2,25;4,5\n0,5;7;\n")]
    [InlineData("\"wind\n(m/s)\",b,c\n1.5,-0.002,30\n,2.25,4.5\n0.5,7,\n")]
    [InlineData("# 3 rows; 1,2,3\n1.5,-0.002,30\n# gap\n,2.25,4.5\n\n0.5,7,\n")]
    [InlineData(",0,1,2\n0,1.5,-0.002,30.0\n1,,2.25,4.5\n2,0.5,7.0,\n")] // pandas
    [InlineData("0,1,2\n1.5,-0.002,30.0\n,2.25,4.5\n0.5,7.0,\n")] // pandas, index=False
    [InlineData("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-0.002,30\n\"2\",NA,2.25,4.5\n\"3\",0.5,7,NA\n")] // write.csv
    [InlineData("\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 -0.002 30\n\"2\" NA 2.25 4.5\n\"3\" 0.5 7 NA\n")] // write.table
    [InlineData("1.500000000000000000e+00 -2.000000000000000042e-03 3.0e+01\nnan 2.25e+00 4.5e+00\n5.0e-01 7.0e+00 "
        + "nan\n")]
    public void File_as_people_save_it_gives_the_clean_numbers_and_no_time(string text)
    {
        var rows = Read(text, width: 3);

        Assert.Equal(Clean, rows.Select(row => row.Values));
        Assert.All(rows, row => Assert.Null(row.Label));
    }

    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Encoding_changes_neither_numbers_nor_labels(int codePage, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var text = "date;Température °C\n1 févr. 2024;1,5\n2 févr. 2024;2,5\n";

        var rows = Read([.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(text)], width: 1);

        Assert.Equal([("1 févr. 2024", 1.5), ("2 févr. 2024", 2.5)], rows.Select(row => (row.Label, row.Values[0])));
    }

    [Theory]
    [InlineData("time,a,b\n5,1.5,2.5\n9,3.5,4.5\n", "5")]
    [InlineData("a,b,Date\n1.5,2.5,01/02/2024\n3.5,4.5,02/02/2024\n", "01/02/2024")]
    [InlineData("0.05,1.5,2.5\n0.1,3.5,4.5\n", "0.05")]
    [InlineData("t,T,p\n0.5,1.5,2.5\n1.0,3.5,4.5\n", "0.5")]
    [InlineData("2024-01-01 06:00:00 1.5 2.5\n2024-01-01 12:00:00 3.5 4.5\n", "2024-01-01 06:00:00")]
    [InlineData("year,month,a,b\n2024,1,1.5,2.5\n2024,2,3.5,4.5\n", "2024 1")]
    [InlineData(",0,1\n2024-01-01,1.5,2.5\n2024-01-02,3.5,4.5\n", "2024-01-01")]
    [InlineData(",time,0,1\n7,0.5,1.5,2.5\n8,1.0,3.5,4.5\n,,,\n", "0.5")]
    [InlineData("Mon,1.5,2.5\nTue,3.5,4.5\n", "Mon")]
    public void Time_column_is_set_apart_and_kept_as_written(string text, string firstTime)
    {
        var rows = Read(text, width: 2);

        Assert.Equal([[1.5, 2.5], [3.5, 4.5]], rows.Select(row => row.Values));
        Assert.Equal(firstTime, rows[0].Label);
    }

    [Theory]
    [InlineData("NA,NA\n1.5,2.5\n")]
    [InlineData(",\n1.5,2.5\n")]
    [InlineData("a,b\n,\n1.5,2.5\n")]
    [InlineData("2024-01-01,,\n2024-01-02,1.5,2.5\n")]
    public void First_cycle_without_observations_is_not_taken_for_a_header(string text) =>
        Assert.Equal([[NA, NA], [1.5, 2.5]], Read(text, width: 2).Select(row => row.Values));

    [Theory]
    [InlineData("7,5\nNA\n-2,25\n")]
    [InlineData("y\n7,5\nNA\n-2,25\n")]
    [InlineData("y\n7.5\n\"\"\n-2.25\n\n")]
    [InlineData("time,y\n1,7.5\n2,\n3,-2.25\n")]
    public void Single_column_is_read_with_either_decimal_mark(string text) =>
        Assert.Equal([7.5, NA, -2.25], Read(text, width: 1).Select(row => row.Values.Single()));

    [Theory]
    [InlineData("1.5,2.5,3.5\n1.5,abc,3.5\n", 3, "y.csv:2: column 2 holds 'abc', which is not a number")]
    [InlineData("abc,2.5,3.5\n1.5,2.5,3.5\n", 3, "y.csv:1: column 1 holds 'abc'")]
    [InlineData("a,b,c\n1.5,x,y\n1.5,2.5,3.5\n", 3, "y.csv:2: column 2 holds 'x'")]
    [InlineData("1.5,2.5\n#DIV/0!,2.5\n", 2, "y.csv:2: column 1 holds '#DIV/0!'")]
    [InlineData("1.5,2.5\n1.5,-Inf\n", 2, "y.csv:2: column 2 holds '-Inf', which is not a finite number")]
    [InlineData("# note\n\n1.5,2.5,3.5\n1.5,2.5\n", 3, "y.csv:4: column 3 is missing")]
    [InlineData("1.5,2.5\n1.5,2.5,3.5\n1.5,2.5,3.5\n", 3, "y.csv:1: column 3 is missing")]
    [InlineData("1.5,2.5\n1.5,2.5,3.5\n1.5,2.5\n", 2, "y.csv:2: column 3 is one too many")]
    [InlineData("3.5,2.5,3.5\n1.5,2.5,3.5\n", 2, "y.csv:1: column 3 is one too many")]
    [InlineData("time,a\n1,2.5\n2,3.5\n", 2, "y.csv:2: column 3 is missing: the rows have 1 values besides the label")]
    [InlineData("time,a,b\n1,2.5\n2,3.5\n", 2, "y.csv:2: column 3 does not match the header")]
    [InlineData("1,5;2,5\n1.5;2,5\n", 2, "y.csv:2: column 1 holds '1.5', but line 1 has '1,5'")]
    [InlineData("1,5;1.234,5\n", 2, "y.csv:1: column 2 holds '1.234,5', which is not a number. "
        + "Save the numbers without thousands")]
    [InlineData("998;1.013\n997;1.002\n", 2, "y.csv:1: column 2 holds '1.013', "
        + "where '.' could mark decimals or thousands")]
    [InlineData("\"1,013\",\"1,020\"\n", 2, "y.csv:1: column 1 holds '1,013', where ','")]
    [InlineData("1,5\n2,7\n3,1\n", 1, "y.csv:1: column 1 could be a time, or the start of the number 1,5")]
    [InlineData("1,2.5,\n2,3.5,\n3,1.5,\n", 2, "y.csv:1: column 1 could be a time")]
    [InlineData("0,1,2\n4,5,6\n", 3, "y.csv:1: from column 1 on, this line only counts up")]
    [InlineData("1.5\n\n2.5\n", 1, "y.csv:2: column 1 is blank")]
    [InlineData("1.5,2.5\n\"1.5,2.5\n1.5,2.5\n", 2, "y.csv:2: a quotation mark is not closed")]
    [InlineData("a,b\n", 2, "y.csv: the file has no rows of numbers")]
    [InlineData("", 2, "y.csv: the file has no rows of numbers")]
    [InlineData("PK\u0003\u0004\0\0", 2, "y.csv: this is not a text file")]
    public void Damaged_or_ambiguous_file_is_refused_with_line_and_column(string text, int width, string message) =>
        Assert.StartsWith(
            message, Assert.Throws<BadInputException>(() => Read(text, width)).Message, StringComparison.Ordinal);

    [Fact]
    public void Word_far_below_the_rows_that_decide_the_layout_is_found()
    {
        var text = string.Concat(Enumerable.Repeat("1.5,2.5\n", 50_000)) + "1.5,oops\n";

        Assert.StartsWith(
            "y.csv:50001: column 2",
            Assert.Throws<BadInputException>(() => Read(text, 2)).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1.5,2.5\n3.5,4.5\n,\n")]
    [InlineData(",0,1\n0,1.5,2.5\n1,3.5,4.5\n")]
    [InlineData("member,a,b\n1,1.5,2.5\n2,3.5,4.5\n")]
    [InlineData("m01 1.5 2.5\nm02 3.5 4.5\n")]
    [InlineData("\"V1\" \"V2\"\n\"1\" 1.5 2.5\n\"2\" 3.5 4.5\n")]
    public void Row_names_are_left_out_where_the_width_is_not_known(string text) =>
        Assert.Equal([[1.5, 2.5], [3.5, 4.5]], Read(text, width: null).Select(row => row.Values));

    [Theory]
    [InlineData("1,1.5\n2,2.5\n3,0.5\n", "y.csv:1: column 1 counts the rows")]
    [InlineData("1.5,2.5\n3.5,\n", "y.csv:2: column 2 has no value")]
    public void Ensemble_with_a_gap_or_an_unnamed_counter_is_refused(string text, string message) =>
        Assert.StartsWith(
            message, Assert.Throws<BadInputException>(() => Read(text, null)).Message, StringComparison.Ordinal);

    private static List<TableRow> Read(string text, int? width) => Read(Encoding.UTF8.GetBytes(text), width);

    /// <summary>As observations if the width is known, and else as an ensemble.</summary>
    private static List<TableRow> Read(byte[] bytes, int? width)
    {
        var expected = width is { } count ? new ExpectedWidth(count, "more are due.") : null;
        var source = CsvSource.Open("y.csv", new MemoryStream(bytes), new TableHints(expected));
        var columns = ColumnSorter.Sort(TableLayout.Read(source), expected);
        MissingCodes[]? codes = width is null ? null : [.. columns.Values.Select(_ => MissingCodes.None)];
        return [.. new Table(source, columns, codes).Rows()];
    }
}
