namespace EnSweep.Filters.Tests;

/// <summary>Over many cycles of a linear system with m > n, against the Kalman filter and smoother.</summary>
public class SmootherTests
{
    private const int N = 3, Cycles = 9;

    public static MatrixTheoryData<Method, int, int, bool> Smoothers =>
        new([Method.Enks, Method.Ienks, Method.IenksQ], [1, 2, 4], [N + 1, 3 * N], [false, true]);

    /// <summary>The IEnKS assumes a perfect model. The others have model error.</summary>
    [Theory]
    [MemberData(nameof(Smoothers))]
    public void Smoother_is_the_Kalman_smoother_and_its_analysis_the_filter(
        Method method, int length, int m, bool rotates)
    {
        var (world, members) = (new LinearWorld(N, q: method == Method.Ienks ? 0 : 0.3), Dense.Gaussian(N, m, seed: 6));
        var options = new FilterOptions { Method = method, Lag = length, Window = length, Rotate = rotates };
        var filter = new Filter(world.System, m, options);
        Ensemble ensemble = members.ToEnsemble(), smoothed = new(N, m);
        for (var cycle = 1; cycle <= Cycles; cycle++)
        {
            Assert.False(filter.Assimilate(ensemble, LinearWorld.Observations(cycle)).Diverged);
            filter.GetSmoothedEnsemble(smoothed);

            var lag = method != Method.IenksQ ? Math.Min(cycle, length) : cycle % length == 0 ? length : 1;
            Assert.Equal(lag, filter.SmootherLag);
            AssertMoments(world.Posterior(members, at: cycle, given: cycle), ensemble);
            AssertMoments(world.Posterior(members, at: cycle - lag, given: cycle), smoothed);
            Dense.AssertClose(smoothed.ToMatrix().Mean(), Dense.Read(N, filter.GetSmoothedMean), 1e-12);
        }
    }

    /// <summary>
    /// An H that does not say that it is linear takes the joint form. The forms linearise over other members, so they
    /// differ by a share of the spread that shrinks with the spread.
    /// </summary>
    [Theory]
    [InlineData(5, false)]
    [InlineData(5, true)]
    [InlineData(12, true)]
    public void The_two_forms_of_a_window_find_the_same_minimum_on_a_nonlinear_model(int m, bool correlated)
    {
        const double Spread = 1e-3;
        var scene = Scene.Lorenz(n: 8, m, stride: 2);
        scene = correlated ? scene.WithCorrelatedErrors() : scene;
        var (start, selection) = (scene.Members.Column(0), Mat.Build.Dense(4, 8, (i, j) => j == 2 * i ? 1 : 0));
        (Mat Analysis, Mat Smoothed, int Iterations) Run(bool saysLinear)
        {
            var system = new StateSpace(
                scene.System.Model, 2, scene.System.ModelError.Scale(Spread * Spread),
                new LinearMap(selection, saysLinear), scene.System.ObservationError.Scale(Spread * Spread));
            var filter = new Filter(system, m, new() { Method = Method.IenksQ, Window = 3 });
            var ensemble = Dense.Gaussian(8, m, seed: 1).MapIndexed((i, _, x) => start[i] + Spread * x).ToEnsemble();
            var (truth, smoothed, iterations) = (start.ToColumnMatrix().ToEnsemble(), new Ensemble(8, m), 0);
            for (var cycle = 0; cycle < 3; cycle++)
            {
                system.Model.Advance(truth, 2);
                var y = selection * truth.ToMatrix() + Spread * Dense.Gaussian(4, 1, seed: cycle);
                iterations = filter.Assimilate(ensemble, y.ToRowMajorArray()).Iterations;
            }
            filter.GetSmoothedEnsemble(smoothed);
            return (ensemble.ToMatrix() / Spread, smoothed.ToMatrix() / Spread, iterations);
        }

        var (joint, sequential) = (Run(saysLinear: false), Run(saysLinear: true));

        Assert.NotEqual(joint.Analysis, sequential.Analysis);
        Dense.AssertSameMoments(joint.Analysis, sequential.Analysis, Spread);
        Dense.AssertSameMoments(joint.Smoothed, sequential.Smoothed, Spread);
        Assert.Equal((2, 2), (joint.Iterations, sequential.Iterations));
    }

    [Fact]
    public void A_window_that_overflows_in_the_sequential_form_alone_leaves_no_trace_in_the_next()
    {
        var scene = Scene.Lorenz(n: 9, m: 5);
        var model = new Overflowing(scene.System.Model, members: 10) { IsArmed = true };
        var options = new FilterOptions { Method = Method.IenksQ, Window = 2 };
        var (used, fresh) = (new Filter(scene.System with { Model = model }, 5, options), scene.NewFilter(options));
        scene.Analyse(used);
        scene.Analyse(used);
        model.IsArmed = false;

        Assert.Equal(scene.Analyse(fresh), scene.Analyse(used));
        Assert.Equal(scene.Analyse(fresh), scene.Analyse(used));
    }

    [Fact]
    public void State_of_another_method_or_a_damaged_one_is_refused_and_changes_nothing()
    {
        var scene = Scene.Lorenz(n: 8, m: 5);
        Filter smoother = scene.NewFilter(Forms.Named("enks")), particles = scene.NewFilter(Forms.Named("pf"));
        scene.Analyse(smoother);
        var saved = smoother.SaveState();

        Assert.Throws<InvalidDataException>(() => particles.RestoreState(saved));
        Assert.Throws<InvalidDataException>(() => scene.NewFilter(new FilterOptions()).RestoreState(saved));
        Assert.Throws<InvalidDataException>(() => smoother.RestoreState([.. saved[..^17], .. new byte[9]]));
        Assert.Equal(saved, smoother.SaveState());
    }

    private static void AssertMoments((Vec Mean, Mat Covariance) expected, Ensemble actual)
    {
        Dense.AssertClose(expected.Mean, actual.ToMatrix().Mean(), 1e-9);
        Dense.AssertClose(expected.Covariance, actual.ToMatrix().Cov(), 1e-9);
    }

    private sealed class Overflowing(IModel model, int members) : IModel
    {
        public bool IsArmed { get; set; }

        public int Size => model.Size;

        public void Advance(Ensemble ensemble, int steps)
        {
            model.Advance(ensemble, steps);
            if (IsArmed && ensemble.Members == members)
                ensemble[0, 0] = double.PositiveInfinity;
        }
    }
}
