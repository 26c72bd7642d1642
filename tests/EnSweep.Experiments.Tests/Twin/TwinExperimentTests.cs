using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Tests.Twin;

public class TwinExperimentTests
{
    private static readonly ReferenceRun Small =
        new(Method.IenkfRand, 2, 0.02, 9, 1.1) { Variables = 12, Rotate = true };

    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    public static TheoryData<Method> Inflated =>
        [.. Filters.Methods.All.Where(kind => kind.Supports.HasFlag(SupportedOptions.Inflation))
            .Select(kind => kind.Method.Value)];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Resumed_run_has_the_same_bits_as_an_uninterrupted_one(Method method)
    {
        var setup = WithMemory((Small with { Method = method }).Setup(cycles: 500, spinup: 30));
        var resumed = new TwinExperiment(setup);
        foreach (var slice in new[] { 0, 1, 29, 7, 213, 1000 })
        {
            resumed.Advance(slice);
            resumed = TwinExperiment.Restore(setup, resumed.Save());
        }

        var whole = Finish(setup);
        Assert.Equal((530, true), (resumed.CyclesCompleted, resumed.IsFinished));
        Assert.Equal(whole.Scores, resumed.Scores);
        Assert.Equal(whole.Trace, resumed.Trace);
        Assert.Equal(whole.Save(), resumed.Save());
    }

    /// <summary>Stored runs are paired with new ones, and resume into the weather that they began in.</summary>
    [Theory]
    [InlineData(false, 5.662353951695591, 4.918667193261809)]
    [InlineData(true, 5.521703269833876, 4.778016511400094)]
    public void The_truth_and_its_observations_have_the_bits_of_release_0_1_0(bool isCorrelated, double x, double y)
    {
        var run = new ReferenceRun(Method.IenkfQ, 3, 0.01, 20, 1) { IsCorrelated = isCorrelated };
        var nature = new NatureRun(run.Setup(cycles: 1000, spinup: 0), memory: 0);
        nature.Start();
        for (var cycle = 0; cycle < 1000; cycle++)
            nature.Advance(cycle);
        Assert.Equal((x, y), (nature.Truth[39], nature.Observations[39]));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_vector_width_gives_the_same_bits(Method method)
    {
        var setup = WithMemory(new ReferenceRun(method, 2, 0.01, 20, 1.2).Setup(cycles: 10, spinup: 0));
        byte[] RunAt(int bits)
        {
            Simd.Bits = bits;
            var checkpoint = Finish(setup).Save();
            Simd.Bits = 0;
            return checkpoint;
        }
        Assert.Equal(RunAt(256), RunAt(128));
        Assert.Equal(RunAt(256), RunAt(512));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Cycles_allocate_nothing(Method method)
    {
        var twin = new TwinExperiment(WithMemory((Small with { Method = method }).Setup(cycles: 1000, spinup: 0)));
        long BytesOfASlice()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            twin.Advance(250);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The least of four, since the first one sets up and the runtime itself allocates now and then.
        Assert.Equal(0, new[] { BytesOfASlice(), BytesOfASlice(), BytesOfASlice(), BytesOfASlice() }.Min());
        Assert.Equal(1000, twin.CyclesCompleted);
    }

    [Fact]
    public void The_truth_depends_on_the_seed_and_not_on_the_filter_or_the_attempt()
    {
        var setup = Small.Setup(cycles: 20, spinup: 0);
        var other = (Small with { Method = Method.EnkfDet, Members = 5, Inflation = 1.3 }).Setup(20, 0, attempt: 2);

        Assert.Equal(TruthOf(setup), TruthOf(other));
        Assert.NotEqual(TruthOf(setup), TruthOf(setup with { Seed = 2 }));
        Assert.NotEqual(Finish(setup).Scores, Finish(setup with { Attempt = 2 }).Scores);
    }

    /// <summary>
    /// A random walk with q = r = 1 has the steady variances P = (√5 − 1)/2, P + 1, and P − P²/(P + 2).
    /// </summary>
    [Fact]
    public void Statistics_of_a_random_walk_are_the_Kalman_filters()
    {
        const int Cycles = 20_000;
        var unit = Covariance.ScaledIdentity(1, 1);
        var system = new StateSpace(new Recorder(null), 1, unit, new StridedObservations(1, 1, 0), unit);
        var statistics =
            Finish(new TwinSetup(system, [0], 3, new FilterOptions { Tolerance = 1e-9 }, 1, 1, Cycles, 50)).Scores;

        // With one variable the RMSE is the mean of |error|.
        static double MeanError(double variance) => Math.Sqrt(2 / Math.PI * variance);
        var p = (Math.Sqrt(5) - 1) / 2;
        Assert.Equal(Math.Sqrt(p), statistics["spread"]!.Value, 1e-9);
        Assert.Equal(2, statistics["iterations"]);
        Assert.Equal(MeanError(p), statistics.Rmse, 0.012);
        Assert.Equal(MeanError(p + 1), statistics["rmse_forecast"]!.Value, 0.02);
        Assert.Equal(MeanError(p - p * p / (p + 2)), statistics["rmse_smoothed"].Value, 0.012);
    }

    /// <summary>Each later observation takes the same share off what the one before took: (P/(P + 1))².</summary>
    [Theory]
    [InlineData(Method.Enks)]
    [InlineData(Method.IenksQ)]
    public void Smoother_is_scored_against_the_truth_at_the_start_of_its_window(Method method)
    {
        var unit = Covariance.ScaledIdentity(1, 1);
        var system = new StateSpace(new Recorder(null), 1, unit, new StridedObservations(1, 1, 0), unit);
        var options = new FilterOptions { Method = method, Lag = 3, Window = 3 };
        var statistics = Finish(new TwinSetup(system, [0], 3, options, 1, 1, Cycles: 60_000, 50)).Scores;

        var p = (Math.Sqrt(5) - 1) / 2;
        var smoothed = p - Enumerable.Range(0, 3).Sum(k => p * p / (p + 2) * Math.Pow(p / (p + 1), 2 * k));
        Assert.Equal(Math.Sqrt(2 / Math.PI * p), statistics.Rmse, 0.01);
        Assert.Equal(Math.Sqrt(2 / Math.PI * smoothed), statistics["rmse_smoothed"].Value, 0.01);
    }

    [Fact]
    public void The_standard_error_predicts_the_scatter_between_seeds()
    {
        var setup =
            new ReferenceRun(Method.EnkfDet, 1, 0.01, 11, 1.05) { Variables = 10 }.Setup(cycles: 2000, spinup: 100);
        var runs = Enumerable.Range(1, 40).Select(seed => Finish(setup with { Seed = seed }).Scores).ToArray();
        var mean = runs.Average(run => run.Rmse);
        var scatter = Math.Sqrt(runs.Sum(run => Math.Pow(run.Rmse - mean, 2)) / (runs.Length - 1));
        Assert.InRange(runs.Average(run => run.RmseSe.Value) / scatter, 0.7, 1.4);
    }

    [Fact]
    public void A_short_EnKF_run_has_no_standard_error_and_no_smoothed_error()
    {
        var statistics = Finish((Small with { Method = Method.EnkfRand }).Setup(cycles: 10, spinup: 0)).Scores;
        Assert.Equal((null, null, 1), (statistics.RmseSe, statistics["rmse_smoothed"], statistics["iterations"]));
    }

    [Fact]
    public void The_trace_has_whole_blocks_from_cycle_zero_up_to_a_limit()
    {
        var setup = Small.Setup(cycles: 70_000, spinup: 250);
        var filter = new Filter(setup.System, setup.Members, setup.Options);
        var members = new Ensemble(setup.System.Model.Size, setup.Members);
        var scores = new ScoreKeeper(setup, filter, new NatureRun(setup, memory: 0), members);
        for (var cycle = 0; cycle < 70_250; cycle++)
            scores.AddCycle(new CycleErrors(Analysis: cycle, 0, 0, 0, 1));
        Assert.Equal(Enumerable.Range(0, 256).Select(block => 250 * block + 124.5), scores.Trace);
        Assert.Equal(250 + 69_999 / 2.0, scores.Summarise().Rmse);
    }

    [Theory]
    [MemberData(nameof(Inflated))]
    public void A_huge_inflation_ends_the_run_as_a_divergence_that_survives_a_checkpoint(Method method)
    {
        var setup = (Small with { Method = method, Inflation = 1e9 }).Setup(cycles: 100, spinup: 0);
        var twin = TwinExperiment.Restore(setup, Finish(setup).Save());

        // The IEnKS inflates before it propagates.
        var fate = method == Method.Ienks ? "became non-finite" : "grew absurdly large";
        Assert.Equal(($"the ensemble {fate} in cycle 1", true), (twin.Divergence, twin.IsFinished));
    }

    [Fact]
    public void A_time_step_that_blows_the_truth_up_is_named_as_the_cause()
    {
        var setup = Small.Setup(cycles: 10, spinup: 0);
        var twin = Finish(setup with { System = setup.System with { Model = new Lorenz96(12, 8, dt: 1) } });
        Assert.StartsWith("the truth", twin.Divergence);
    }

    [Fact]
    public void A_checkpoint_that_is_short_newer_or_another_runs_is_refused()
    {
        var setup = Small.Setup(cycles: 10, spinup: 0);
        var saved = Finish(setup).Save();
        Assert.Throws<InvalidDataException>(() => TwinExperiment.Restore(setup, saved.AsSpan(..^1)));
        Assert.Throws<InvalidDataException>(() => TwinExperiment.Restore(setup, [4, .. saved[1..]]));
        Assert.Throws<InvalidDataException>(() => TwinExperiment.Restore(setup with { Attempt = 2 }, saved));
    }

    private static TwinSetup WithMemory(TwinSetup setup) =>
        setup with { Options = setup.Options with { Lag = 3, Window = 4 } };

    private static TwinExperiment Finish(TwinSetup setup)
    {
        var twin = new TwinExperiment(setup);
        twin.Advance(int.MaxValue);
        return twin;
    }

    private static List<double> TruthOf(TwinSetup setup)
    {
        var recorder = new Recorder(setup.System.Model);
        Finish(setup with { System = setup.System with { Model = recorder } });
        return recorder.Truth;
    }

    /// <summary>
    /// Notes what a model does to single states. Without a model, it is one variable that stands still.
    /// </summary>
    private sealed class Recorder(IModel? model) : IModel
    {
        public List<double> Truth { get; } = [];

        public int Size => model?.Size ?? 1;

        public void Advance(Ensemble ensemble, int steps)
        {
            model?.Advance(ensemble, steps);
            if (ensemble.Members == 1)
                Truth.Add(ensemble[0, 0]);
        }
    }
}
