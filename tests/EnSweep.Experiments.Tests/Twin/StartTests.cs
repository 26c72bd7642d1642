using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Replays;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>The keys <c>spinup_steps</c>, <c>start</c> and <c>start_spread</c>.</summary>
public sealed class StartTests : IDisposable
{
    private const string Etkf = "method: etkf, inflation: 1";

    private readonly Clock _clock = new() { Scale = 4 };

    public void Dispose() => _clock.Dispose();

    [Fact]
    public void Spin_up_has_the_given_length_and_ends_at_time_zero()
    {
        var (truth, _) = Start($"{Etkf}, spinup_steps: 70");

        Assert.Equal((70, -70), _clock.Calls[0]);
        Assert.Equal(71, truth, 0.05);
    }

    /// <summary>dx/dt = 2t takes x from 1 at t = −s to 1 − s² at t = 0.</summary>
    [Theory]
    [InlineData("", 10)]
    [InlineData(", spinup_steps: 20", 20)]
    public void Equations_spin_up_for_their_own_steps_unless_the_grid_has_others(string grid, int steps)
    {
        const string Models = "models:\n  parabola: {rates: {x: 2 * t}, initial: {x: 1}, dt: 1, spinup_steps: 10}";
        var run = Sample.Runs($"{Etkf}, model: parabola{grid}", Models).Single();

        var start = new TruthStart(SystemBuilder.TwinOf(run, 1, _clock));

        Assert.Equal(1 - steps * steps, start.Truth[0], 0.05);
    }

    [Fact]
    public void Writing_out_the_defaults_keeps_a_runs_identity() =>
        Assert.Equal(Sample.Runs(Etkf)[0].Id, Sample.Runs($"{Etkf}, spinup_steps: 2000, start: noise")[0].Id);

    [Fact]
    public void Start_spread_is_the_members_deviation_in_units_of_the_scale()
    {
        var (truth, members) = Start("method: pf, m: 4000, start_spread: 0.5");

        Assert.Equal(0.5 * 4, Math.Sqrt(members.Average(member => Math.Pow(member - truth, 2))), 0.1);
    }

    [Fact]
    public void Start_spread_multiplies_only_the_runs_that_start_from_noise() => Assert.Equal(
        [("noise", 1.0), ("noise", 2.0), ("climate", null)],
        Sample.Runs($"{Etkf}, start: [noise, climate], start_spread: [1, 2]")
            .Select(run => (run.Get(Catalog.Start), run[Catalog.StartSpread] as double?)));

    [Theory]
    [InlineData(400)]
    [InlineData(600)]
    public void Climate_gives_the_truth_and_each_member_another_state_of_one_free_run(int m)
    {
        var (truth, members) = Start($"method: pf, m: {m}, start: climate, spinup_steps: 100");

        Assert.Equal(
            Enumerable.Range(0, m + 1).Select(k => 101.0 + 40 * k),
            members.Append(truth).Select(state => Math.Round(state)).Order());
    }

    [Fact]
    public void Climate_gives_all_methods_sizes_and_attempts_the_truth_of_their_seed()
    {
        var (truth, members) = Start($"{Etkf}, start: climate");
        var again = Start($"{Etkf}, start: climate", attempt: 2);

        Assert.Equal(truth, again.Truth);
        Assert.NotEqual(members, again.Members);
        Assert.Equal(truth, Start("method: pf, m: 900, start: climate").Truth);
        Assert.NotEqual(truth, Start($"{Etkf}, start: climate, seed: 2").Truth);
    }

    [Fact]
    public void Declared_sampling_is_followed()
    {
        var setup = SystemBuilder.TwinOf(_clock.Runs($"{Etkf}, m: 2, spinup_steps: 10")[0], 1, _clock) with
        {
            Climate = new ClimateSampling(States: 3, StepsApart: 5) { IsPerturbed = false },
        };

        var start = new TruthStart(setup);

        Assert.Equal([(10, -20), (5, -10), (5, -5)], _clock.Calls);
        Assert.Contains(start.Truth[0], (double[])[11, 16, 21]);
    }

    /// <summary>Lorenz-96 with F = 8 has the climatological deviation 3.6 (Lorenz and Emanuel 1998).</summary>
    [Fact]
    public void Members_from_the_climate_have_its_spread()
    {
        using var host = ProgramCatalog.Empty.NewHost();
        var replayer = new Replayer(Sample.Runs($"{Etkf}, m: 100, start: climate")[0], 1, 1, host);
        var spread = new double[40];

        Assert.Single(replayer.Cycles());

        replayer.FirstEnsemble!.GetSpread(spread);
        Assert.Equal(3.6, spread.Average(), 0.15);
    }

    [Theory]
    [InlineData("params: {rate: 0}", AttemptStatus.Failed, "comes to rest")]
    [InlineData("params: {rate: 2e304}", AttemptStatus.Diverged, "the truth or its observations became non-finite")]
    public void Free_run_without_a_climate_is_reported(string grid, AttemptStatus status, string reason)
    {
        var run = _clock.Runs($"{Etkf}, start: climate, {grid}")[0];

        var attempt = new ActiveRun(run, 1, null, _clock, "").Advance(TimeSpan.MaxValue, run.TotalCycles)!;

        Assert.Equal(status, attempt.Status);
        Assert.Contains(reason, attempt.Reason);
    }

    [Theory]
    [InlineData("start: climate")]
    [InlineData("start: climate, model: lorenz96-two-scale, spinup_steps: 50")]
    [InlineData("start_spread: 0.1, spinup_steps: 50")]
    public void Run_resumes_from_a_checkpoint_with_the_same_bits(string grid)
    {
        using var host = ProgramCatalog.Empty.NewHost();
        var setup = SystemBuilder.TwinOf(Sample.Runs($"{Etkf}, n: 8, {grid}", "cycles: 20\nspinup: 0")[0], 1, host);
        var whole = new TwinExperiment(setup);
        whole.Advance(7);
        var resumed = TwinExperiment.Restore(setup, whole.Save());

        whole.Advance(13);
        resumed.Advance(13);

        Assert.Equal(20, resumed.CyclesCompleted);
        Assert.Equal(whole.Save(), resumed.Save());
    }

    /// <summary>The truth and the members at t = 0, as a replay shows them.</summary>
    private (double Truth, double[] Members) Start(string grid, int attempt = 1)
    {
        var replayer = new Replayer(_clock.Runs(grid).Single(), attempt, stopAt: 1, _clock);
        var first = replayer.Cycles().Single();
        return (first.Truth[0] - 1, replayer.FirstEnsemble!.Row(0).ToArray());
    }
}
