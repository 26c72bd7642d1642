using EnSweep.Experiments.Runs;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Runs;

public class ActiveRunTests
{
    private const string Short = "cycles: 260\nspinup: 20";

    [Theory]
    [InlineData("method: enkf-rand, rotate: true")]
    [InlineData("method: ienkf-q, noise: raanes, obs_stride: 2")]
    [InlineData("method: ienkf-det, model: lorenz63, dt: 0.01, m: 5")]
    [InlineData("method: enks, lag: 2, model: lorenz96-two-scale, n: 8, T: 2, noise_every: step, estimate_q: true")]
    [InlineData("method: ienks-q, window: 3, n: 8, m: 6, estimate_q: true")]
    public void Run_resumed_from_a_checkpoint_after_every_slice_has_the_same_bits(string grid)
    {
        var run = Sample.Runs($"{grid}, inflation: 1.2", Short)[0];
        Checkpoint? checkpoint = null;
        Attempt? pieced;

        do
        {
            var active = Start(run, checkpoint);
            pieced = active.Advance(TimeSpan.MaxValue, stopAt: active.CyclesCompleted + 37);
            checkpoint = pieced is null ? active.Checkpoint() : null;
        }
        while (pieced is null);

        var whole = Finish(run);
        Assert.Equal(AttemptStatus.Completed, whole.Status);
        Assert.Equal(whole.Scores, pieced.Scores);
        Assert.Equal(whole.Progress.Trace, pieced.Progress.Trace);
    }

    [Theory]
    [InlineData("ienkf-q", "T: 2")]
    [InlineData("ienkf-q", "q: 0.02")]
    [InlineData("ienkf-q", "m: 21")]
    [InlineData("ienkf-q", "seed: 2")]
    [InlineData("ienkf-q", "n: 41")]
    [InlineData("ienkf-q", "forcing: 7")]
    [InlineData("ienkf-q", "dt: 0.04")]
    [InlineData("ienkf-q", "noise: raanes")]
    [InlineData("ienkf-q", "obs_variance: 2")]
    [InlineData("ienkf-q", "obs_stride: 2")]
    [InlineData("ienkf-q", "obs_square: 0.01")]
    [InlineData("ienkf-q", "rotate: true")]
    [InlineData("ienkf-q", "tolerance: 0.5")]
    [InlineData("ienkf-q", "max_iterations: 1")]
    [InlineData("ienkf-q", "variant: joint")]
    [InlineData("ienkf-q", "variant: root-block")]
    [InlineData("ienkf-q", "variant: bundle")]
    [InlineData("ienkf-q", "mq: 10")]
    [InlineData("ienkf-q", "mq: ensemble")]
    [InlineData("ienkf-det", "r_correction: true")]
    [InlineData("local-ienkf-q, m: 8", "localization: 5")]
    [InlineData("local-ienkf-q, m: 8", "advection: 40")]
    public void Each_parameter_reaches_the_filter(string method, string change)
    {
        static double Rmse(string grid) => Finish(Sample.Runs(grid, "cycles: 5\nspinup: 0")[0]).Scores!.Rmse;

        var (usual, changed) = (Rmse($"method: {method}"), Rmse($"method: {method}, {change}"));

        Assert.NotEqual(usual, changed, tolerance: 1e-10);
    }

    [Fact]
    public void Exception_ends_the_attempt_as_failed_with_its_message()
    {
        var sweep = Sample.Sweep("grid: {method: ienkf-q, model: mine}").Bind([new ProgramIdentity("mine", "1", 5)]);

        var attempt = Finish(sweep.Runs().First());

        Assert.Equal(
            (AttemptStatus.Failed, "This node has no model 'mine'.", null),
            (attempt.Status, attempt.Reason, attempt.Scores));
    }

    private static ActiveRun Start(RunSpec run, Checkpoint? from) =>
        new(run, 1, from, ProgramCatalog.Empty.NewHost(), "here");

    private static Attempt Finish(RunSpec run) => Start(run, null).Advance(TimeSpan.MaxValue, run.TotalCycles)!;
}
