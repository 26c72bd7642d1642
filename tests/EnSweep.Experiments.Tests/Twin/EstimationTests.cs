using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Twin;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>The key <c>estimate</c> in twin experiments.</summary>
public class EstimationTests
{
    private const string Forcing = "estimate: {forcing: {guess: 6, spread: 1, walk: 0.01}}";

    private const string Gauge = """
        models:
          gauge:
            parameters: {bias: 0.7, level: 2}
            next: {x: 0.5 * x + level}
            observe: {sound: x, biased: x + bias}
            initial: {x: 4}
            dt: 1
        """;

    public static TheoryData<string> MethodsWithMembers =>
    [
        .. Sample.Runs($"method: [{string.Join(", ", Filters.Methods.All.Select(kind => kind.Name))}], inflation: 1")
            .Where(run => run[Catalog.M] is not null).Select(run => run.Get(Catalog.Method)),
    ];

    /// <summary>The values are from a separate experiment in NumPy: the mean of two seeds of 6,000 cycles.</summary>
    [Theory]
    [InlineData("method: etkf, m: 30, inflation: 1.03", 0.003, 0.195, 0.017)]
    [InlineData("method: letkf, m: 10, inflation: 1.05, localization: 6", 0.01, 0.238, 0.106)]
    public void Forcing_is_recovered_as_in_an_independent_experiment(
        string filter, double walk, double rmse, double error)
    {
        var seeds = Enumerable.Range(1, 2).Select(seed => Sample.Statistics(
            $"{filter}, q: 0, seed: {seed}, forcing_guess: 6, forcing_spread: 1, forcing_walk: {walk}", 6000)).ToList();

        Assert.InRange(seeds.Average(scores => scores.Rmse) / rmse, 0.97, 1.03);
        Assert.InRange(seeds.Average(scores => scores["forcing_error"]!.Value) / error, 0.85, 1.15);

        // The time mean varies from seed to seed by about half the error.
        Assert.Equal(8.002, seeds.Average(scores => scores["forcing_estimated"]!.Value), error);
    }

    [Theory]
    [MemberData(nameof(MethodsWithMembers))]
    public void Every_method_with_members_finds_rho_and_resumes_with_the_same_bits(string method)
    {
        var run = Run(
            $"model: lorenz63, params: {{rho: 30}}, dt: 0.01, T: 5, method: {method}, inflation: 1.02, "
            + $"lag: 3, window: 3, m: {(method.StartsWith("pf", StringComparison.Ordinal) ? 300 : 15)}, q: 0.01, "
            + "estimate: {rho: {guess: 27, spread: 3, walk: 0.01}}", cycles: 150, spinup: 150);
        using var host = ProgramCatalog.Empty.NewHost();
        TwinSetup Setup() => SystemBuilder.TwinOf(run, 1, host);
        TwinExperiment whole = new(Setup()), first = new(Setup());
        whole.Advance(300);
        first.Advance(200);

        var resumed = TwinExperiment.Restore(Setup(), first.Save());
        resumed.Advance(100);

        Assert.Equal(30, whole.Scores["rho_estimated"]!.Value, 0.6);
        Assert.Equal(whole.Save(), resumed.Save());
    }

    /// <summary>A known parameter, however large, changes no score of the state but for rounding.</summary>
    [Theory]
    [InlineData("etkf")]
    [InlineData("letkf")]
    public void A_parameter_is_no_part_of_the_scores_of_the_state(string method)
    {
        const string Requested = "scores: {groups: {west: 1-6}, leads: [2], log_score: true}";
        var grid = $"method: {method}, n: 12, m: 8, q: 0, inflation: 1.1, localization: 2, obs_stride: 2";

        var plain = ScoresOf(Run(grid, cycles: 20, top: Requested));
        var carrying = ScoresOf(Run($"{grid}, estimate: {{forcing: {{guess: 8, spread: 0}}}}", 20, top: Requested));

        string[] names = ["rmse", "rmse_forecast", "spread", "crps", "rmse_west", "rmse_lead_2", "log_score"];
        foreach (var name in names)
            Assert.Equal(plain[name]!.Value, carrying[name]!.Value, 1e-9);
    }

    [Theory]
    [InlineData("method: letkf, localization: 3, network: moving, obs_count: 9, rtps: 0.3")]
    [InlineData("method: letkf, localization: 3, adaptive_inflation: true, obs_sites: 1-9, start: climate")]
    [InlineData("method: local-ienkf-q, localization: 3, network: tracks, obs_count: 9, q: 0.001")]
    [InlineData("method: local-ensrf, localization: 3, network: random, obs_count: 9, obs_errors: laplace")]
    [InlineData("method: ienkf-q, obs_operator: x + 0.01 * x^2, obs_noise: identity, q: 0.001, estimate_q: true")]
    [InlineData("method: etkf, obs_stride: 2, obs_square: 0.01, rtpp: 0.2, rotate: true")]
    public void Forcing_is_found_with_other_networks_and_inflations(string keys)
    {
        var q = keys.Contains("q: 0.001", StringComparison.Ordinal) ? "" : "q: 0, ";
        var run = Run(
            $"{keys}, {q}n: 12, m: 16, inflation: 1.03, obs_variance: 0.1, {Forcing}", 100, spinup: 600,
            top: "scores: {observed: true}");

        Assert.Equal(8, ScoresOf(run)["forcing_estimated"]!.Value, 0.15);
    }

    [Fact]
    public void The_truth_keeps_its_own_value()
    {
        var scores = ScoresOf(
            Run("method: etkf, inflation: 1, forcing: 9, estimate: {forcing: {guess: 7.5, spread: 0}}", 5));

        Assert.Equal(7.5, scores["forcing_estimated"]!.Value, 1e-9);
        Assert.Equal(1.5, scores["forcing_error"]!.Value, 1e-9);
    }

    [Fact]
    public void A_parameter_that_only_the_observations_show_is_found()
    {
        const string Grid = "model: gauge, method: etkf, inflation: 1, obs_variance: 0.01, "
            + "estimate: {bias: {guess: 0, spread: 1}}";

        Assert.Equal(0.7, ScoresOf(Run(Grid, cycles: 50, spinup: 200, top: Gauge))["bias_estimated"]!.Value, 0.03);
    }

    [Fact]
    public void A_parameter_that_the_truth_lacks_has_an_estimate_and_no_error()
    {
        const string Drift =
            "models: {drift: {parameters: {c: 0}, next: {x: c, y: c, z: c}, initial: {x: 0, y: 0, z: 0}, dt: 1}}";

        var scores = ScoresOf(Run(
            "model: lorenz63, assumed_model: drift, method: etkf, inflation: 1, estimate: {c: {guess: 3, spread: 0}}",
            cycles: 5, top: Drift));

        Assert.Equal(3, scores["c_estimated"]!.Value, 1e-9);
        Assert.Null(scores["c_error"]);
    }

    [Theory]
    [InlineData("model: kuramoto-sivashinsky, n: 32, params: {length: 22}, T: 2", "length", 23, 22, 0.2)]
    [InlineData("model: lorenz2005, n: 24, params: {K: 2}, q: 0", "forcing", 13, 15, 0.1)]
    [InlineData("model: lorenz96-two-scale, n: 8, forcing: 10, q: 0.02", "forcing", 10, 9, 0.8)]
    public void Other_built_in_models_give_up_their_parameters(
        string model, string name, double guess, double expected, double within)
    {
        var run = Run(
            $"{model}, method: etkf, m: 20, inflation: 1.05, obs_variance: 0.1, "
            + $"estimate: {{{name}: {{guess: {guess}, spread: 1, walk: 0.01}}}}", cycles: 50, spinup: 100);

        Assert.Equal(expected, ScoresOf(run)[$"{name}_estimated"]!.Value, within);
    }

    [Fact]
    public void Cycles_allocate_nothing()
    {
        using var host = ProgramCatalog.Empty.NewHost();
        var twin = new TwinExperiment(
            SystemBuilder.TwinOf(Run($"method: ienks, lag: 2, n: 12, inflation: 1.1, {Forcing}", 1000), 1, host));
        long BytesOfASlice(int slice)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            twin.Advance(250);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Enumerable.Range(0, 4).Min(BytesOfASlice));
        Assert.Equal(1000, twin.CyclesCompleted);
    }

    [Fact]
    public void Guess_spread_and_walk_are_swept_tuned_stored_and_written_back()
    {
        var sweep = Sample.Sweep("""
            tune: forcing_walk
            tune_by: forcing_error
            grid: {method: etkf, inflation: 1, estimate: {forcing: {guess: [6, 7], spread: 1, walk: [0, 0.1, 0.2]}}}
            figures: {x: forcing_guess, y: forcing_estimated, where: {forcing_spread: 1}}
            """);
        var runs = sweep.Runs().ToList();

        Assert.Equal((6, 2), (runs.Count, runs.DistinctBy(sweep.Tune.CellIdOf).Count()));
        Assert.Equal(["forcing_guess", "forcing_spread", "forcing_walk"], runs[0].CustomKeys.Select(key => key.Name));
        Assert.Equal(runs.Select(run => run.Id), runs.Select(run => RunSpec.Decode(run.Encode()).Id));
        Assert.Equal(runs.Select(run => run.Id), Sample.Sweep(sweep.ToYaml()).Runs().Select(run => run.Id));
        Assert.Empty(SweepWarnings.OnKeys(sweep).Concat(SweepWarnings.OnPrograms(sweep)));
        Assert.Equal(runs[0].Id, Sample.Sweep(
            "tune_by: forcing_error\ngrid: {method: etkf, inflation: 1, estimate: {forcing: {guess: 6, spread: 1}}}")
            .Runs().Single().Id);
    }

    [Theory]
    [InlineData($"method: [etkf, 3dvar], {Forcing}", "'forcing' cannot be estimated: 3dvar has no members to carry")]
    [InlineData($"method: ekf, {Forcing}", "ekf has no members")]
    [InlineData($"model: lorenz63, {Forcing}", "'lorenz63' has no such parameter. Use one of: sigma, rho, beta.")]
    [InlineData("estimate: {forcng: {guess: 6, spread: 1}}", "Did you mean 'forcing'?")]
    [InlineData("model: lorenz2005, estimate: {K: {guess: 8, spread: 1}}", "in lorenz2005 it is a whole number")]
    [InlineData("estimate: {forcing: {guess: 6}}", "the estimate of 'forcing' has no 'spread'.")]
    [InlineData("estimate: {forcing: {}}", "'guess' is missing.")]
    [InlineData("estimate: {forcing: {guess: 6, spread: -1}}", "'forcing_spread'")]
    [InlineData("estimate: {forcing: {guess: 6, spread: 1, walks: 1}}", "Did you mean 'walk'?")]
    [InlineData("estimate: {forcing: 6}", "such as 'guess: 6, spread: 1, walk: 0.003'")]
    [InlineData("estimate: forcing", "such as 'forcing: {guess: 6")]
    [InlineData("estimate: {q: {guess: 6, spread: 1}}", "use 'estimate_q: true'")]
    [InlineData($"{Forcing}, forcing_walk: 1", "'forcing_walk' is given twice.")]
    public void What_cannot_be_estimated_is_refused_with_its_line(string grid, string message)
    {
        var keys = grid.StartsWith("method", StringComparison.Ordinal) ? grid : $"method: etkf, {grid}";

        var refusal = Assert.Throws<BadInputException>(() => Sample.Sweep($"\ngrid: {{{keys}}}").BindAll([]));

        Assert.StartsWith("sweep.yaml:2: ", refusal.Message, StringComparison.Ordinal);
        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Tuning_the_walk_of_a_parameter_that_is_not_estimated_is_refused() => Assert.Contains(
        "no grid estimates 'rho'",
        Assert.Throws<BadInputException>(() => Sample.Runs($"method: etkf, {Forcing}", "tune: rho_walk")).Message,
        StringComparison.Ordinal);

    private static RunSpec Run(string grid, int cycles, int spinup = 0, string top = "") =>
        Sample.Runs(grid, $"cycles: {cycles}\nspinup: {spinup}\n{top}").Single();

    private static RunScores ScoresOf(RunSpec run)
    {
        using var host = ProgramCatalog.Empty.NewHost();
        var twin = new TwinExperiment(SystemBuilder.TwinOf(run, 1, host));
        twin.Advance(run.TotalCycles);
        Assert.Null(twin.Divergence);
        return twin.Scores;
    }
}
