using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

public sealed class ThreadTests
{
    /// <summary>Also with more threads than members.</summary>
    [Theory]
    [InlineData("method: letkf\nmodel: decay3\nfinite_size: 1", 2)]
    [InlineData("method: local-ienkf-q\nmodel: apart", 3)]
    [InlineData("method: ienks-q\nwindow: 2\nmodel: decay3", 8)]
    public void Threads_give_the_same_files(string filter, int threads)
    {
        using Workbench one = new(), several = new() { Threads = threads };
        foreach (var bench in (Workbench[])[one, several])
        {
            bench.Still("a,b,c");
            bench.Assimilate(filter, Csv(Observations.Select(row => row[..3])));
        }

        foreach (var file in (string[])["out/ensemble.csv", "out/analysis.parquet"])
            Assert.Equal(File.ReadAllBytes(one[file]), File.ReadAllBytes(several[file]));
    }

    [Fact]
    public void A_breakdown_keeps_the_cycles_before_it_and_names_its_row()
    {
        using Workbench one = new(), several = new() { Threads = 2 };
        foreach (var bench in (Workbench[])[one, several])
        {
            bench.Write("e.csv", "4\n5\n6\n");
            bench.Assimilate(
                "method: etkf\nmodel: root", "2\n2\n-900\n" + Csv(Enumerable.Repeat<double[]>([2], 5000)));
        }

        Assert.Contains("returned NaN", several.Remarks, StringComparison.Ordinal);
        Assert.Equal(one.Remarks, several.Remarks);
        Assert.Equal([1, 2, 3], several.Column<int?>("cycle"));
    }

    [Fact]
    public void A_stage_that_runs_ahead_hands_on_its_items_and_then_its_exception()
    {
        List<int> taken = [];
        var source = Enumerable.Range(0, 5000).Select(i => i < 3000 ? i : throw new FormatException());

        Assert.Throws<FormatException>(() => taken.AddRange(ReadAhead.Of(source, width: 1)));
        Assert.Equal(Enumerable.Range(0, 3000), taken);
    }

    [Fact]
    public void An_abandoned_stage_has_left_its_source()
    {
        var hasLeft = false;
        IEnumerable<int> Endless()
        {
            try
            {
                while (true)
                    yield return 7;
            }
            finally
            {
                hasLeft = true;
            }
        }

        Assert.Equal(7, ReadAhead.Of(Endless(), width: 1).First());
        Assert.True(hasLeft);
    }
}
