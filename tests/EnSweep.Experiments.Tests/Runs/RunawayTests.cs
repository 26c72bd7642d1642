using EnSweep.Experiments.Runs;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Runs;

/// <summary>Runs whose spread passes 1e17 or 1e-17. The time-outs only turn a hang into a failure.</summary>
public class RunawayTests
{
    private const int Hang = 300_000;

    [Fact(Timeout = Hang)]
    public async Task A_local_filter_that_blows_up_ends_as_diverged() => Assert.Equal(
        [AttemptStatus.Diverged],
        await Statuses("method: local-ienkf-q, m: 5, obs_stride: 2, localization: 0.5, inflation: 1.5", cycles: 100));

    [Fact(Timeout = Hang)]
    public async Task Filters_on_a_model_that_comes_to_rest_complete() => Assert.Equal(
        Enumerable.Repeat(AttemptStatus.Completed, 4),
        await Statuses(
            "method: [ienkf-q, local-ienkf-q], n: 5, m: [5, 20], forcing: 0, inflation: 1.1, localization: 1",
            cycles: 60));

    private static Task<List<AttemptStatus>> Statuses(string grid, int cycles) => Task.Run(
        () => Sample.Runs(grid, $"cycles: {cycles}\nspinup: 0").ConvertAll(run =>
        {
            using var host = ProgramCatalog.Empty.NewHost();
            return new ActiveRun(run, 1, null, host, "here").Advance(TimeSpan.MaxValue, run.TotalCycles).Status;
        }),
        TestContext.Current.CancellationToken);
}
