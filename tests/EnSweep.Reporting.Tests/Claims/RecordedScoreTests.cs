using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Filters;
using EnSweep.Programs;
using EnSweep.Reporting.Claims;
using EnSweep.Reporting.Report;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.Claims;

public sealed class RecordedScoreTests
{
    /// <summary>The first row of each method (the cheapest particle filter), and of each model with m ≥ 20.</summary>
    public static TheoryData<int, string> QuickRows =>
    [
        .. RecordedScores.All.Index()
            .Where(row => row.Item.Run.Members <= 100)
            .DistinctBy(row => row.Item.Run.Options.Method)
            .Union(RecordedScores.All.Index()
                .Where(row => row.Item.Run[Catalog.M] is >= 20)
                .DistinctBy(row => row.Item.Run[Catalog.Model]))
            .Select(row => (row.Index, $"{row.Item.Run}")),
    ];

    [Fact]
    public void Benchmarks_records_122_scores_of_every_standard_method_that_DAPPER_has()
    {
        Method[] lacking = [Method.Enks, Method.IenksQ, Method.PfOptimal];
        Assert.Equal(122, RecordedScores.All.Count);
        Assert.Equal(
            Enum.GetValues<Method>().Where(method => method >= Method.Etkf).Except(lacking),
            RecordedScores.All.Select(score => score.Run.Options.Method).Distinct().Order());
    }

    [Fact]
    public void Report_gives_every_record_a_row_that_tells_it_from_the_others()
    {
        var markup = RecordedSection.Render(SweepFiles.Load("benchmarks").Results(_ => 0.5)).Markup;

        var descriptions = markup.Split("<tr><td>")[1..].Select(row => row.Split("<td class")[0]).ToList();

        Assert.Equal(RecordedScores.All.Count, descriptions.Count);
        Assert.Distinct(descriptions);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [MemberData(nameof(QuickRows))]
    public void Method_scores_within_ten_percent_of_the_literature(int row, string settings)
    {
        var runs = Enumerable.Range(1, 3).Select(seed =>
            new RunSpec(RecordedScores.All[row].Run.Settings.With(Catalog.Seed, seed), cycles: 1500, spinup: 300));
        using var host = ProgramCatalog.Empty.NewHost();
        var attempts = runs.Select(run => new ActiveRun(run, 1, null, host, "").Advance(TimeSpan.MaxValue, 1800)!);

        var found = RecordedScores.In(attempts)[0];

        Assert.True(found.Agrees, $"{settings}: {string.Join(", ", found.Scores)}");
    }

    [Fact]
    public void Report_sets_the_median_beside_each_recorded_score_and_marks_a_miss()
    {
        var results =
            SweepFiles.Load("benchmarks").Results(run => (run.Get(Catalog.Method), run.Get(Catalog.Seed)) switch
        {
            ("denkf", 1) => null,
            ("denkf", 2) => 0.171,
            ("denkf", _) => 0.189,
            _ => 0.5,
        });

        var rows = RecordedSection.Render(results).Markup.Split("<tr>");

        var denkf = Assert.Single(rows, row => row.Contains("denkf"));
        Assert.Matches(
            @"(?s)sakov2008.*m = 40, inflation = 1.01.*>0.18<.*>0.189<.*>\+5%<.*0.171, 0.189, diverged", denkf);
        Assert.DoesNotContain("<mark>", denkf);
        Assert.Contains("<mark>−86%</mark>", rows.First(row => row.Contains("climatology")));
    }

    [Fact]
    public void Another_sweep_has_no_such_section() =>
        Assert.Equal(Html.Empty, RecordedSection.Render(SweepFiles.Load("quick").Results(_ => 1)));
}
