namespace EnSweep.Filters.Tests;

public class InputTests
{
    private static readonly Scene Small = Scene.Lorenz(n: 6, m: 4);

    [Theory]
    [InlineData(new[] { 1, 0.5, 0.2, 1 }, "not symmetric: row 1, column 2 is 0.5, but row 2, column 1 is 0.2")]
    [InlineData(new[] { 1.0, 2, 2, 1 }, "indefinite: row 1, column 2 is 2")]
    [InlineData(new[] { 1.0, 0, 0, -1 }, "indefinite: row 2, column 2 is -1")]
    [InlineData(new[] { 1, -0.9, -0.9, -0.9, 1, -0.9, -0.9, -0.9, 1 }, "indefinite: it has the eigenvalue -0.8")]
    [InlineData(new[] { 1, 0, double.NaN, 1 }, "not finite: row 2, column 1")]
    public void A_matrix_that_is_no_covariance_is_refused_with_the_reason(double[] entries, string reason)
    {
        var size = (int)Math.Sqrt(entries.Length);
        var matrix = Mat.Build.DenseOfRowMajor(size, size, entries);
        Assert.Contains(reason, Assert.Throws<ArgumentException>(matrix.ToCovariance).Message);
    }

    [Fact]
    public void A_singular_covariance_saved_with_six_digits_is_accepted_as_Q_but_not_as_R()
    {
        var direction = Dense.Gaussian(6, 1, seed: 1);
        var exact = direction.TransposeAndMultiply(direction);
        var rounded = exact.Map(value => double.Parse($"{value:G6}", provider: null));
        var options = new FilterOptions();

        Dense.AssertSameMoments(
            Small.WithModelError(exact).Analyse(options), Small.WithModelError(rounded).Analyse(options), 1e-4);
        var refusal = Assert.Throws<ArgumentException>(() => Small.WithObservationError(rounded).NewFilter(options));
        Assert.Contains("singular", refusal.Message);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(2.5)]
    public void A_scaled_covariance_acts_as_the_scaled_matrix(double factor)
    {
        var q = Dense.Correlated(6, 0.1, seed: 1);
        var scaled = Small with { System = Small.System with { ModelError = q.ToCovariance().Scale(factor) } };
        var options = Forms.Named("ienkf-q, root-block");
        Dense.AssertSameMoments(Small.WithModelError(factor * q).Analyse(options), scaled.Analyse(options), 1e-10);
    }

    [Fact]
    public void Sizes_that_disagree_are_named()
    {
        var system = Small.System with { ModelError = Covariance.ScaledIdentity(5, 1) };
        Assert.Equal(
            "The model error covariance has size 5, but the model has size 6.",
            Assert.Throws<ArgumentException>(() => new Filter(system, 4, new FilterOptions())).Message);

        var filter = Small.NewFilter(new FilterOptions());
        Assert.Throws<ArgumentException>("ensemble", () => filter.Assimilate(new Ensemble(6, 5), new double[6]));
        Assert.Throws<ArgumentException>("observations", () => filter.Assimilate(new Ensemble(6, 4), new double[5]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Ensemble(6, 4).Row(6));
        Assert.Throws<IndexOutOfRangeException>(() => new Ensemble(6, 4)[0, 4]);
    }

    [Fact]
    public void Settings_out_of_range_are_refused()
    {
        FilterOptions[] bad =
        [
            new() { Inflation = 0 }, new() { Tolerance = double.NaN }, new() { MaxIterations = 0 },
            new() { Epsilon = 0 }, new() { NoiseMembers = 1 }, new() { Localization = 0 },
            new() { Method = (Method)99 }, new() { Method = Method.LocalIenkfQ, Variant = Variant.Joint },
            new() { AddNoise = (AddNoise)9 }, new() { FiniteSize = -1 }, new() { Lag = 0 }, new() { Window = 0 },
            new() { ResampleBelow = 1.1 }, new() { Jitter = -1 }, new() { BackgroundScale = 0 },
        ];
        Assert.All(bad, options => Assert.Throws<ArgumentException>(() => Small.NewFilter(options)));
    }

    [Theory]
    [InlineData("local")]
    [InlineData("letkf")]
    [InlineData("local-ensrf")]
    public void A_local_method_refuses_observations_without_a_place(string form)
    {
        var system = Small.System with { Observations = new Broken() };
        var refusal = Assert.Throws<ArgumentException>(() => new Filter(system, 4, Forms.Named(form)));
        Assert.Contains("where each observation", refusal.Message);
    }

    [Theory]
    [InlineData(Method.Ekf, "limited to 1,000 variables")]
    [InlineData(Method.Var3D, "limited to 1,000 variables")]
    [InlineData(Method.PfOptimal, "limited to 1,000 variables")]
    [InlineData(Method.IenksQ, "the limit is 2,000")]
    public void A_method_that_is_quadratic_in_n_refuses_a_large_state(Method method, string reason)
    {
        var unit = Covariance.ScaledIdentity(100_000, 1);
        var system =
            new StateSpace(new Lorenz96(100_000, 8, 0.05), 1, unit, new StridedObservations(100_000, 1, 0), unit);
        var options = new FilterOptions { Method = method, Window = 2 };
        Assert.Contains(reason, Assert.Throws<ArgumentException>(() => new Filter(system, 4, options)).Message);
    }

    [Theory]
    [MemberData(nameof(Forms.All), MemberType = typeof(Forms))]
    public void An_exception_from_the_model_passes_through_and_leaves_the_ensemble(string form)
    {
        var model = new Broken();
        var filter = new Filter(Small.System with { Model = model }, 4, Forms.Named(form));
        var ensemble = Small.Members.ToEnsemble();

        Assert.Same(model.Error, Assert.Throws<IOException>(() => filter.Assimilate(ensemble, Small.Observations)));
        Assert.Equal(Small.Members, ensemble.ToMatrix());
    }

    [Fact]
    public void An_EnKF_has_no_smoother()
    {
        var filter = Small.NewFilter(Forms.Named("enkf-det"));
        Small.Analyse(filter);
        Assert.False(filter.HasSmoother);
        Assert.Throws<InvalidOperationException>(() => filter.GetSmoothedMean(new double[6]));
    }

    private sealed class Broken : IModel, IObservationOperator
    {
        public IOException Error { get; } = new();

        public int Size => 6;

        public void Advance(Ensemble ensemble, int steps)
        {
            ensemble[0, 0] = double.NaN;
            throw Error;
        }

        public void Observe(Ensemble states, Ensemble observed) => throw Error;
    }
}
