namespace EnSweep.Assimilation.Tests;

public class AdvectionTests
{
    /// <summary>With a prior N(0, 1) and R = 1, the observation 2 of x9 gives x9 = 1. x3 is out of its reach.</summary>
    [Fact]
    public void Taper_stays_in_place_for_a_users_model()
    {
        using var bench = new Workbench();
        bench.Write("e.csv", Workbench.Csv(Enumerable.Range(-1, 3).Select(x => Enumerable.Repeat((double)x, 12))));

        bench.Assimilate(
            "method: local-ienkf-q\nmodel: still12\nq: 0\nlocalization: 1", "NA,NA,NA,NA,NA,NA,NA,NA,2.0,NA,NA,NA\n");

        var analysis = bench.Column<double?>("analysis");
        Assert.Equal(1, analysis[8]!.Value, 1e-9);
        Assert.Equal(0, analysis[2]!.Value, 1e-9);
        Assert.Equal(Math.Sqrt(0.5), bench.Column<double?>("spread")[8]!.Value, 1e-9);
    }
}
