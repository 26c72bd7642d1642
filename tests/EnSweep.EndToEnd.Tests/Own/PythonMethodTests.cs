using EnSweep.EndToEnd.Tests.Support;
using EnSweep.Experiments.Runs;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary>Methods written with serve_method, and the walk-through in the docs. They need NumPy.</summary>
public sealed class PythonMethodTests : IDisposable
{
    /// <summary>The Kalman filter on a linear model with m > n, from n + 1 states of its own.</summary>
    private const string Kalman = """
        def cycle(ensemble, y, system, rng):
            m, n = ensemble.shape
            M, H = system.advance(np.eye(n)).T, np.array([system.observe(x) for x in np.eye(n)]).T
            x, P = M @ ensemble.mean(0), M @ np.cov(ensemble.T) @ M.T + system.Q
            K = P @ H.T @ np.linalg.inv(H @ P @ H.T + system.R)
            basis = np.linalg.qr(np.column_stack([np.ones(m), rng.standard_normal((m, n))]))[0][:, 1:]
            return x + K @ (y - H @ x) + (m - 1) ** 0.5 * basis @ np.linalg.cholesky(P - K @ H @ P).T
        serve_method(cycle)
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Walk_through_in_the_docs_compares_the_users_filter_with_the_built_in_ones()
    {
        var script = _scratch.Write("mine.py", Python.Block("own-method.md", "python"));
        var sweep = _scratch.Write("mine.yaml", Python.Block("own-method.md", "yaml"));
        var method = $"mine={await Python.With("numpy")} \"{script}\"";

        var table = (await InProcess.RunAsync(
            "run", sweep, "--out", _scratch["out"], "--method", method, "--cycles", "100", "--spinup", "50"))
            .Succeeded();

        Assert.Contains("param_alpha", table);
        Assert.True(File.Exists(_scratch["out/figures/alpha.png"]));

        // The observations alone have an error of 1.
        Assert.Equal(
            ["method,alphas", "ienkf-q,0", "letkf,0", "mine,3"],
            await EnSweepProcess.QueryAsync(
                _scratch["out"],
                "select method, count(param_alpha) as alphas from best group by 1 having min(rmse) < 0.6 order by 1"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Users_Kalman_filter_equals_ours_with_gaps_and_cycles_of_other_lengths(bool isDense)
    {
        using var host = (await Probe(Kalman)).NewHost();
        var link = isDense ? 0.1 : 0;
        var system = new StateSpace(
            new Shear(),
            2,
            Covariance.FromMatrix(new[,] { { 0.3, link }, { link, 0.2 } }),
            new StridedObservations(2, 1, 0),
            Covariance.FromMatrix(new[,] { { 1, -link }, { -link, 2 } }));
        var kind = host.WithMethod(new(), "mine").Kind;

        double[] Moments(FilterOptions options)
        {
            var filter = new Filter(system, 4, options with { Inflation = 1.1 });
            var ensemble = new Ensemble(2, 4) { [0, 0] = 1, [1, 1] = 2, [0, 2] = -3 };
            var moments = new double[6];
            filter.Assimilate(ensemble, [1, 2]);
            filter.Assimilate(ensemble, [double.NaN, double.NaN]);
            filter.Assimilate(ensemble, [double.NaN, 3], steps: 5);
            ensemble.GetMean(moments.AsSpan(0, 2));
            ensemble.GetSpread(moments.AsSpan(2, 2));
            filter.GetForecastMean(moments.AsSpan(4, 2));
            return moments;
        }

        var (ours, theirs) = (Moments(new() { Method = Method.EnkfDet }), Moments(new() { Kind = kind }));
        Assert.Equal(ours, theirs, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public async Task Users_Kalman_filter_equals_ours_on_batches_of_other_sites_and_sizes(double link)
    {
        using var host = (await Probe(Kalman)).NewHost();
        var errors = Covariance.FromMatrix(new[,] { { 1, link }, { link, 2 } });
        var system = new StateSpace(
            new Shear(), 2, Covariance.Diagonal([0.3, 0.2]), new StridedObservations(2, 1, 0), errors)
        { Batches = new() };

        double[] Moments(FilterOptions options)
        {
            var filter = new Filter(system, 4, options);
            var ensemble = new Ensemble(2, 4) { [0, 0] = 1, [1, 1] = 2, [0, 2] = -3 };
            foreach (var sites in (int[][])[[1], [1, 0], [], [0], [0], [1]])
            {
                var batch = new ObservationBatch();
                foreach (var site in sites)
                    batch.Add(site, value: filter.Cycle - site, variance: site == 0 ? 0.5 : null);
                filter.Assimilate(ensemble, batch);
            }
            var moments = new double[4];
            ensemble.GetMean(moments.AsSpan(0, 2));
            ensemble.GetSpread(moments.AsSpan(2, 2));
            return moments;
        }

        var theirs = Moments(host.WithMethod(new(), "mine"));
        Assert.Equal(Moments(new() { Method = Method.EnkfDet }), theirs, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public async Task Users_method_runs_the_model_from_the_time_of_its_cycle()
    {
        using var host = (await Probe("serve_method(lambda e, y, system, rng: system.advance(e + 1) - 1)")).NewHost();
        var one = Covariance.ScaledIdentity(1, 1);
        var system = new StateSpace(new Ramp(), 2, one, new StridedObservations(1, 1, 0), one);
        var filter = new Filter(system, 2, host.WithMethod(new(), "mine"));
        var ensemble = new Ensemble(1, 2);

        filter.Assimilate(ensemble, [0]);
        filter.Assimilate(ensemble, [0], steps: 3);

        Assert.Equal(0 + 1 + 2 + 3 + 4, ensemble[0, 0], 1e-12);
    }

    [Fact]
    public async Task Run_has_the_same_bits_from_a_checkpoint_in_a_new_process_and_between_other_runs()
    {
        var catalog = await Probe(Python.Block("own-method.md", "python"));
        var run = OwnSweep.Run("method: mine, n: 8, rotate: true", catalog);
        using IProgramHost first = catalog.NewHost(), second = catalog.NewHost();
        var paused = new ActiveRun(run, 1, null, first, "here");
        paused.Advance(TimeSpan.MaxValue, stopAt: 11);
        var checkpoint = paused.Checkpoint();

        var other = OwnSweep.Finish(OwnSweep.Run("method: mine, n: 9, q: 0.1, params: {alpha: 2}", catalog), first);

        var whole = OwnSweep.Finish(run, second).Scores;
        Assert.Equal((AttemptStatus.Completed, 1), (other.Status, whole!["iterations"]));
        Assert.Equal(whole, paused.Advance(TimeSpan.MaxValue, run.TotalCycles)!.Scores);
        Assert.Equal(whole, OwnSweep.Finish(run, second, checkpoint).Scores);
    }

    [Theory]
    [InlineData("return ensemble.T", "failed", "shape (8, 20), where (20, 8) was due")]
    [InlineData("return system.advance(ensemble.T)", "failed", "Give a row of 8 variables")]
    [InlineData("np.linalg.cholesky(-system.R)", "failed", "LinAlgError")]
    [InlineData("while True: system.observe(ensemble)", "failed", "The method 'mine' gave no answer in 1 s")]
    [InlineData("return ensemble * np.nan", "diverged", "non-finite")]
    [InlineData("np.linalg.svd(system.advance(ensemble * 1e200))", "diverged", "non-finite")]
    public async Task Mistake_fails_the_run_with_its_cause_and_a_blow_up_diverges(string body, string end, string cause)
    {
        var catalog = await Probe($"def cycle(ensemble, y, system, rng):\n    {body}\nserve_method(cycle)", seconds: 1);
        using var host = catalog.NewHost();

        var attempt = OwnSweep.Finish(OwnSweep.Run("method: mine, n: 8", catalog), host);

        Assert.Equal(end, attempt.Status.ToString(), ignoreCase: true);
        Assert.Contains(cause, attempt.Reason);
    }

    [Fact]
    public async Task Model_that_crashes_in_a_call_back_is_blamed_and_the_next_run_starts_afresh()
    {
        var method = await Python.Command(_scratch, "mine.py", Python.Block("own-method.md", "python"));
        var catalog = ProgramLoader.Probe(
            [new("mine", method) { Role = Role.Method }, new("own", TestModel.Command("fault=crash", "after=2"))],
            TestContext.Current.CancellationToken);
        using var host = catalog.NewHost();

        var crashed = OwnSweep.Finish(OwnSweep.Run("method: mine, model: own", catalog), host);
        var next = OwnSweep.Finish(OwnSweep.Run("method: mine, n: 8", catalog), host);

        Assert.StartsWith("The model 'own' ended with exit code 3.", crashed.Reason);
        Assert.Equal(AttemptStatus.Completed, next.Status);
    }

    private async Task<ProgramCatalog> Probe(string script, int seconds = 60) => ProgramLoader.Probe(
    [
        new("mine", await Python.Command(_scratch, "mine.py", script))
        {
            Role = Role.Method,
            Timeout = TimeSpan.FromSeconds(seconds),
        },
    ]);

    private sealed class Shear : IModel
    {
        public int Size => 2;

        public void Advance(Ensemble ensemble, int steps)
        {
            for (var member = 0; member < ensemble.Members; member++)
                ensemble[0, member] += 0.25 * steps * ensemble[1, member];
        }
    }

    /// <summary>Each step adds its number.</summary>
    private sealed class Ramp : IModel
    {
        public int Size => 1;

        public void Advance(Ensemble ensemble, int steps) => throw new InvalidOperationException("No time was given.");

        public void Advance(Ensemble ensemble, int steps, long firstStep)
        {
            foreach (ref var x in ensemble.Row(0))
                x += Enumerable.Range((int)firstStep, steps).Sum();
        }
    }
}
