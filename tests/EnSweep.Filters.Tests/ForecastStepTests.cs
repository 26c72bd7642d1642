namespace EnSweep.Filters.Tests;

public class ForecastStepTests
{
    [Theory]
    [MemberData(nameof(Forms.All), MemberType = typeof(Forms))]
    public void Forecasts_that_are_never_analysed_leave_no_trace(string form)
    {
        var scene = Scene.Lorenz(n: 8, m: 5);
        var options = Forms.Named(form) with { Rotate = true };
        Filter whole = scene.NewFilter(options), halves = scene.NewFilter(options);
        Ensemble expected = scene.Members.ToEnsemble(), actual = scene.Members.ToEnsemble();
        for (var cycle = 0; cycle < 4; cycle++)
        {
            whole.Assimilate(expected, scene.Observations);

            halves.Forecast((1e150 * scene.Members).ToEnsemble(), steps: 3);
            Assert.True(halves.Forecast(actual, scene.System.Steps));
            Assert.Equal(cycle, halves.Cycle);
            Assert.Equal(Dense.Read(8, whole.GetForecastMean), Dense.Read(8, halves.GetForecastMean));
            halves.Analyse(scene.Observations);

            Assert.Equal(expected.ToMatrix(), actual.ToMatrix());
            Assert.Equal(whole.SaveState(), halves.SaveState());
        }
    }

    [Theory]
    [InlineData("etkf, dep")]
    [InlineData("ienkf-q")]
    [InlineData("ienks-q")]
    [InlineData("ekf")]
    public void Observed_forecast_is_the_Kalman_filters_before_any_analysis(string form)
    {
        var (world, members) = (new LinearWorld(3, q: 0.3), Dense.Gaussian(3, 6, seed: 1));
        var filter = new Filter(world.System, 6, Forms.Named(form));
        double[] mean = new double[2], variance = new double[2];

        filter.Forecast(members.ToEnsemble(), steps: 1);
        filter.GetObservedForecast(mean, variance);

        var covariance = world.H * ((world.M * members).Cov() + world.Q) * world.H.Transpose();
        Dense.AssertClose(world.H * world.M * members.Mean(), Vec.Build.Dense(mean), 1e-9);
        Dense.AssertClose(covariance.Diagonal(), Vec.Build.Dense(variance), 1e-9);
        Assert.Throws<InvalidOperationException>(() => filter.GetAnalysisMean(new double[3]));
    }

    [Fact]
    public void Analysis_does_not_run_the_model_again_and_needs_a_forecast_of_its_own()
    {
        var scene = Scene.Lorenz(n: 8, m: 5);
        var model = new Counting(scene.System.Model);
        var filter = new Filter(scene.System with { Model = model }, 5, Forms.Named("enkf-det"));

        filter.Forecast(scene.Members.ToEnsemble(), steps: 2);
        filter.Analyse(scene.Observations);

        Assert.Equal(1, model.Calls);
        Assert.Throws<InvalidOperationException>(() => filter.Analyse(scene.Observations));
    }

    [Fact]
    public void Forecast_says_when_it_blows_up() => Assert.False(
        Scene.Lorenz(n: 10, m: 5).NewFilter(new()).Forecast((1e4 * Dense.Gaussian(10, 5, 1)).ToEnsemble(), steps: 6));

    private sealed class Counting(IModel model) : IModel
    {
        public int Calls { get; private set; }

        public int Size => model.Size;

        public void Advance(Ensemble ensemble, int steps)
        {
            Calls++;
            model.Advance(ensemble, steps);
        }
    }
}
