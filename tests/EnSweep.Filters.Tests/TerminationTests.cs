namespace EnSweep.Filters.Tests;

/// <summary>Every cycle ends, as completed or diverged. The time-outs only turn a hang into a failure.</summary>
public class TerminationTests
{
    private const int Hang = 600_000;

    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    [Theory(Timeout = Hang)]
    [MemberData(nameof(Methods))]
    public Task Extreme_settings_and_magnitudes_complete_or_diverge(Method method) =>
        Guarded(() => RunExtremeProblems(method, firstSeed: 0, count: 60));

    [Theory(Timeout = Hang)]
    [Trait("Tier", "Slow")]
    [MemberData(nameof(Methods))]
    public Task Thousands_of_extreme_problems_complete_or_diverge(Method method) =>
        Guarded(() => RunExtremeProblems(method, firstSeed: 60, count: 3000));

    /// <summary>A random walk, such as the 2.5e19 molecules in a cubic centimetre of air.</summary>
    [Theory(Timeout = Hang)]
    [MemberData(nameof(Forms.Exact), MemberType = typeof(Forms))]
    public Task One_variable_of_any_magnitude_gets_the_Kalman_filters_answer(string form) => Guarded(() =>
    {
        for (var exponent = -60; exponent <= 70; exponent++)
        {
            var unit = Math.Pow(10, exponent);
            var system = new StateSpace(
                new LinearMap(Dense.Identity(1)), 1, Covariance.ScaledIdentity(1, 0.01 * unit * unit),
                new StridedObservations(1, 1, 0), Covariance.ScaledIdentity(1, unit * unit));
            var filter = new Filter(system, 4, Forms.Named(form));
            var ensemble = (unit * Mat.Build.DenseOfRowArrays([24.0, 25, 27, 23])).ToEnsemble();
            double mean = 24.75, variance = 8.75 / 3;
            foreach (var y in new[] { 25, 26, 24 })
            {
                var gain = (variance + 0.01) / (variance + 0.01 + 1);
                mean += gain * (y - mean);
                variance = gain;

                Assert.False(filter.Assimilate(ensemble, [y * unit]).Diverged);
                Assert.Equal(mean, (ensemble.ToMatrix() / unit).Mean()[0], 1e-9);
                Assert.Equal(variance, (ensemble.ToMatrix() / unit).Cov()[0, 0], 1e-9);
            }
        }
    });

    private static Task Guarded(Action test) => Task.Run(test, TestContext.Current.CancellationToken);

    private static void RunExtremeProblems(Method method, int firstSeed, int count)
    {
        var completed = 0;
        var diverged = 0;
        foreach (var seed in Enumerable.Range(firstSeed, count))
        {
            var error = Record.Exception(() =>
            {
                var problem = new ExtremeProblem(method, seed);
                var filter = new Filter(problem.System, problem.Members.ColumnCount, problem.Options);
                var ensemble = problem.Members.ToEnsemble();
                for (var cycle = 0; cycle < 6; cycle++)
                {
                    var before = ensemble.ToMatrix();
                    if (filter.Assimilate(ensemble, problem.NextObservations()).Diverged)
                    {
                        diverged++;
                        Assert.Equal(before, ensemble.ToMatrix());
                        continue;
                    }
                    completed++;
                    Assert.True(ensemble.ToMatrix().ForAll(double.IsFinite), "A completed cycle is not finite.");
                    if (filter.HasSmoother)
                        filter.GetSmoothedEnsemble(problem.Members.ToEnsemble());
                }
            });
            Assert.True(error is null, $"Seed {seed}: {error}");
        }
        Assert.True(completed > count && diverged > 0, $"{completed} cycles completed and {diverged} diverged.");
    }
}
