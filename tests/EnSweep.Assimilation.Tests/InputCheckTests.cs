using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

public sealed class InputCheckTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("q: 1", "f.yaml:1: 'method' is missing")]
    [InlineData("method: ienkf-q\nq: [0.1, 1]", "f.yaml:2: 'q' has 2 values")]
    [InlineData("method: ienkf-q\ninflation: paper", "f.yaml:2: 'inflation' has 15 values")]
    [InlineData("method: ienkf-q\ninflaton: 1", "f.yaml:2: unknown key 'inflaton'. Did you mean 'inflation'?")]
    [InlineData("grid:\n  method: ienkf-q", "f.yaml:1: unknown key 'grid'. "
        + "A filter file has the parameters at top level")]
    [InlineData("method: ienkf-q\nm: 20", "f.yaml:2: 'm' is 20, but")]
    [InlineData("method: ienkf-q\nmodel: mine", "--model mine=COMMAND")]
    [InlineData("method: ienkf-q\nmodel: lorenz63\nn: 6", "f.yaml:3: 'n' is 6, but lorenz63 has 3 variables")]
    [InlineData("method: ienkf-q\nmodel: lorenz63", "e.csv:1: column 4 is one too many")]
    [InlineData("method: ienkf-q\nn: 40", "e.csv:1: column 7 is missing")]
    [InlineData("method: ienkf-q\nobs_stride: 2", "y.csv:1: column 4 is one too many: the rows have 6 values, "
        + "but the filter observes 3")]
    [InlineData("method: ienkf-q\nnoise: e.csv", "there are 5 rows. Give a square matrix.")]
    public void Filter_that_does_not_fit_is_refused_with_its_place(string filter, string message) =>
        _bench.AssertRefused(message, filter, Csv(Observations));

    [Fact]
    public void Word_in_the_last_of_many_rows_stops_the_call_before_anything_is_written() => _bench.AssertRefused(
        "y.csv:3001: column 2 holds 'calm'",
        "method: enkf-det",
        Csv(Enumerable.Repeat(Observations[0], 3000)) + "1,calm,3,4,5,6\n");

    [Fact]
    public void Row_of_totals_is_not_taken_for_a_cycle() => _bench.AssertRefused(
        "y.csv:4: column 1 holds 'Total', which is not a time",
        "method: enkf-det\nobs_stride: 6",
        "date,y\n2024-01-01,1.5\n2024-01-02,2.5\nTotal,4\n");

    [Fact]
    public void Line_of_column_numbers_is_skipped_with_a_warning()
    {
        _bench.Write("y.csv", "0,1,2,3,4,5\n" + Csv(Observations));

        using var job = _bench.Prepare("method: enkf-det", "y.csv");

        Assert.Equal(Observations.Length, job.Observations.Count);
        Assert.Contains(
            "y.csv:1: this line was read as pandas' column numbers",
            Assert.Single(job.Warnings),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1.5,2.5,3.5,4.5,5.5,6.5\n", "e.csv: an ensemble needs two members or more")]
    [InlineData("1.5,2.5\n3.5,4.5\n", "e.csv: its rows have 2 values")]
    [InlineData("# ensweep v2 after cycle 7: a\n1.5,2.5\n3.5,4.5\n", "e.csv:1: a later release")]
    [InlineData("PAR1 and then nothing of the kind", "e.csv: this Parquet file cannot be read")]
    public void Ensemble_that_cannot_be_one_is_refused(string ensemble, string message)
    {
        _bench.Write("e.csv", ensemble);

        _bench.AssertRefused(message, "method: enkf-det", Csv(Observations));
    }

    [Theory]
    [InlineData("", "t,y\n1,1.5\n2,2.5\n3,\n", null)]
    [InlineData("", "date,y\n2024-01-01,1.5\n2024-02-01,2.5\n2024-03-01,2.5\n", null)]
    [InlineData("", "date,y\n2024-01-01,1.5\n2024-01-02,2.5\n2024-01-04,2.5\n", "y.csv:4: the time '2024-01-04' in "
        + "column 1 breaks the rhythm")]
    [InlineData("", "time,y\n3,1.5\n2,2.5\n", "y.csv:3: the time '2' in column 1 is not later")]
    [InlineData("", "1.5\n\"\"\n\"\"\n", "y.csv:2: the rows from here on hold only separators")]
    [InlineData("tolerance: 0.1", "1.5\n", "f.yaml:3: 'tolerance' has no effect on enkf-det")]
    public void Input_that_may_not_mean_what_it_says_gets_a_warning(string key, string observations, string? warning)
    {
        _bench.Write("y.csv", observations);

        using var job = _bench.Prepare($"method: enkf-det\nobs_stride: 6\n{key}", "y.csv");

        if (warning is null)
            Assert.Empty(job.Warnings);
        else
            Assert.Contains(warning, Assert.Single(job.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Noise_matrix_from_a_spreadsheet_gives_the_same_bits_as_a_clean_one()
    {
        var matrix = Enumerable.Range(0, Size)
            .Select(i => Enumerable.Range(0, Size).Select(j => Math.Pow(0.5, Math.Abs(i - j)))).ToList();
        _bench.Write("clean.csv", Csv(matrix));
        var labelled = matrix.Select((row, i) => $"x{i};{string.Join(';', row).Replace('.', ',')}\r\n");
        File.WriteAllText(
            _bench["excel.csv"],
            $"Model error;;;;;;\r\n;x0;x1;x2;x3;x4;x5\r\n{string.Concat(labelled)};;;;;;\r\n",
            System.Text.Encoding.Unicode);

        var clean = _bench.Assimilate("method: ienkf-q\nnoise: clean.csv", Csv(Observations));

        Assert.Equal(clean, _bench.Assimilate("method: ienkf-q\nnoise: excel.csv", Csv(Observations)));
        Assert.NotEqual(clean, _bench.Assimilate("method: ienkf-q", Csv(Observations)));
    }
}
