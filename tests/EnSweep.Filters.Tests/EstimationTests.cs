using EnSweep.Numerics;

namespace EnSweep.Filters.Tests;

/// <summary>Members that carry parameters of the model in their last rows.</summary>
public class EstimationTests
{
    private const int Sites = 8;

    private static readonly double[] NoObservations = [.. Enumerable.Repeat(double.NaN, Sites)];

    public static TheoryData<string> WithMembers => [.. Forms.Names.Except(["ekf"])];

    [Theory]
    [InlineData("lorenz96", 40, "forcing")]
    [InlineData("lorenz96", 7, "forcing")]
    [InlineData("lorenz63", 3, "rho")]
    [InlineData("lorenz63", 3, "beta sigma rho")]
    public void A_kernel_gives_each_member_the_bits_of_a_model_with_its_values(string model, int n, string carried)
    {
        var (kind, names) = (ModelKind.All[model], carried.Split(' '));
        var settings = new ModelSettings(n, 8, 0.01, kind.Parameters.ToDictionary(key => key.Name, key => key.Default));
        foreach (var bits in (int[])[128, 256, 512])
        {
            for (var members = 1; members <= 13; members++)
            {
                var start = Dense.Gaussian(n + names.Length, members, seed: members) + 5;
                Ensemble together = Of(start), alone = Of(start);
                Simd.Bits = bits;
                ((IEstimableModel)kind.Build(settings).Model).Carrying(names).Advance(together, 3);
                Simd.Bits = 0;
                new MemberByMemberModel(kind, settings, names).Advance(alone, 3);

                Assert.Equal(alone.Values.Storage.ToArray(), together.Values.Storage.ToArray());
                Assert.Equal(start.Row(n), together.ToMatrix().Row(n));
            }
        }
    }

    /// <summary>Without observations, the variance grows by walk² in each of the 12 cycles.</summary>
    [Theory]
    [InlineData("enkf-det")]
    [InlineData("ienkf-q")]
    [InlineData("enks")]
    [InlineData("ienks, lag 2")]
    [InlineData("ienks-q")]
    [InlineData("pf")]
    public void A_parameter_takes_one_random_step_in_each_cycle(string form)
    {
        var parameter = new UnknownParameter("drift", Guess: 0, Spread: 0.01, Walk: 0.5);
        var variances = Enumerable.Range(1, 20).Select(seed =>
        {
            var (filter, ensemble) = Start(Forms.Named(form) with { Seed = (ulong)seed }, parameter, q: 0, members: 41);
            for (var cycle = 0; cycle < 12; cycle++)
                Assert.False(filter.Assimilate(ensemble, NoObservations).Diverged);
            return ensemble.ToMatrix().Cov()[Sites, Sites];
        });

        // 800 degrees of freedom give a standard error of 5%.
        Assert.InRange(variances.Average() / (12 * 0.25), 0.85, 1.15);
    }

    [Theory]
    [MemberData(nameof(WithMembers))]
    public void Inflation_widens_the_state_and_not_the_parameter(string form)
    {
        double[] Spreads(double inflation)
        {
            var options = Forms.Named(form) with { Inflation = inflation };
            var (filter, ensemble) = Start(options, new("drift", 0, 2, 0), q: 0.1);
            filter.Assimilate(ensemble, new double[Sites]);
            var spreads = new double[Sites + 1];
            ensemble.GetSpread(spreads);
            return spreads;
        }

        double[] plain = Spreads(1), inflated = Spreads(1.5);

        Assert.Equal(plain[Sites], inflated[Sites], 1e-9);
        Assert.Equal(form.StartsWith("pf", StringComparison.Ordinal), inflated[0] < 1.01 * plain[0]);
    }

    [Theory]
    [InlineData("enkf-det", 5)]
    [InlineData("enkf-det", 12)]
    [InlineData("enkf-rand", 5)]
    [InlineData("etkf, dep", 5)]
    [InlineData("ienkf-det", 5)]
    [InlineData("letkf", 5)]
    public void A_parameter_gets_no_model_error(string form, int members)
    {
        var (filter, ensemble) = Start(Forms.Named(form), new("drift", 0, 2, 0), q: 3, members);
        var before = ensemble.ToMatrix().Cov()[Sites, Sites];

        filter.Assimilate(ensemble, NoObservations);

        Assert.Equal(before, ensemble.ToMatrix().Cov()[Sites, Sites], 1e-9);
    }

    [Theory]
    [MemberData(nameof(WithMembers))]
    public void A_second_forecast_of_a_cycle_takes_the_same_step_and_a_restart_keeps_the_bits(string form)
    {
        var parameter = new UnknownParameter("drift", 0, 2, 0.3);
        var (filter, ensemble) = Start(Forms.Named(form), parameter, q: 0.1);
        var (_, resumed) = Start(Forms.Named(form), parameter, q: 0.1);
        byte[]? state = null;
        for (var cycle = 0; cycle < 5; cycle++)
        {
            double[] y = [.. Dense.Gaussian(Sites, 1, seed: cycle).Column(0)];
            filter.Assimilate(ensemble, y);
            var (fresh, _) = Start(Forms.Named(form), parameter, q: 0.1);
            fresh.RestoreState(state ?? fresh.SaveState());
            fresh.Cycle = cycle;
            fresh.Forecast(resumed, 1);
            fresh.Assimilate(resumed, y);
            state = fresh.SaveState();
        }

        Assert.Equal(ensemble.ToMatrix(), resumed.ToMatrix());
    }

    /// <summary>A filter for xᵢ ← xᵢ/2 + θ, with every variable observed, and its first members.</summary>
    private static (Filter, Ensemble) Start(FilterOptions options, UnknownParameter drift, double q, int members = 12)
    {
        var model = Mat.Build.Dense(Sites + 1, Sites + 1, (i, j) => j == Sites ? 1 : i == j ? 0.5 : 0);
        var system = new StateSpace(
            new LinearMap(model), 1, Covariance.ScaledIdentity(Sites, q), new StridedObservations(Sites, 1, 0),
            Covariance.ScaledIdentity(Sites, 1));
        var ensemble = Of(Dense.Gaussian(Sites + 1, members, seed: 1));
        UnknownParameter.DrawFirstValues([drift], options.Seed, ensemble);
        return (new Filter(system.WithParameters([drift]), members, options), ensemble);
    }

    private static Ensemble Of(Mat members)
    {
        var ensemble = new Ensemble(members.RowCount, members.ColumnCount);
        members.CopyTo(ensemble);
        return ensemble;
    }
}
