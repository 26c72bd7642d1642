using EnSweep.Experiments.Twin;
using EnSweep.Filters;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>Long runs against the scores of other implementations. Runs are deterministic, so none can flake.</summary>
public class ReferenceRmseTests
{
    /// <summary>The quick rows have each method once, correlated model error, and the runs that diverge.</summary>
    public static TheoryData<int, string> Rows(bool areQuick) =>
    [
        .. from row in ReferenceRun.Table.Index()
           let run = row.Item.Run
           let isQuick = run is { T: 1, Q: 0.01, Members: <= 20 } or { T: 1, IsCorrelated: true }
               || row.Item.Rmse is null
           where isQuick == areQuick
           select (row.Index, $"{run}"),
    ];

    [Theory]
    [MemberData(nameof(Rows), true)]
    public void Rmse_is_within_three_percent_of_the_reference(int row, string settings) =>
        AssertMatchesReference(row, settings);

    [Theory]
    [Trait("Tier", "Slow")]
    [MemberData(nameof(Rows), false)]
    public void Rmse_is_within_three_percent_of_the_reference_in_all_other_settings(int row, string settings) =>
        AssertMatchesReference(row, settings);

    /// <summary>DAPPER records the upper figure and gives the lower one when run again.</summary>
    [Theory]
    [InlineData(Method.EnkfDet, 0.56, 0.60)]
    [InlineData(Method.IenkfDet, 0.29, 0.31)]
    [InlineData(Method.IenkfQ, 0.29, 0.31)]
    public void Lorenz63_scores_within_ten_percent_of_DAPPER(Method method, double low, double high)
    {
        var system = new StateSpace(
            new Lorenz63(0.01), 25, Covariance.ScaledIdentity(3, 0), new StridedObservations(3, 1, 0),
            Covariance.ScaledIdentity(3, 2));
        var options = new FilterOptions { Method = method, Inflation = 1.02, Rotate = true };
        var twin = new TwinExperiment(new TwinSetup(system, [1, 1, 1], 10, options, Seed: 1, Attempt: 1, 20_000, 200));

        twin.Advance(int.MaxValue);

        Assert.Null(twin.Divergence);
        Assert.InRange(twin.Scores.Rmse, 0.9 * low, 1.1 * high);
    }

    /// <summary>
    /// The paper finds the same results for its three transforms; the bundle should be close to them.
    /// </summary>
    [Theory]
    [InlineData(Variant.Joint)]
    [InlineData(Variant.RootBlock)]
    [InlineData(Variant.Bundle)]
    public void A_variant_scores_as_the_reference_transform_does(Variant variant)
    {
        var (run, expected, _) =
            ReferenceRun.Table.Single(row => row.Run == new ReferenceRun(Method.IenkfQ, 3, 0.01, 20, 1.15));
        Assert.InRange(run.Rmse(cycles: 2500, variant) / expected ?? 0, 0.96, 1.04);
    }

    /// <summary>The costliest rows are steady enough with fewer cycles.</summary>
    private static void AssertMatchesReference(int row, string settings)
    {
        var (run, expected, cycles) = ReferenceRun.Table[row];
        var rmse = run.Rmse(run is { T: 10, Members: 41 } ? 5000 : run.CyclesToCheck(cycles));
        Assert.True(
            expected is null ? rmse is null : Math.Abs(rmse / expected - 1 ?? 1) <= 0.03, $"{settings}: {rmse}");
    }
}
