using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tests.Parameters;
using EnSweep.Experiments.Twin;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>Which runs share a spin-up or a climatology, and that sharing changes no result.</summary>
public class SharedSpinupTests
{
    private static readonly IProgramHost Host = ProgramCatalog.Empty.NewHost();

    private readonly SpinupCache _cache = new(1 << 24);

    [Theory]
    [MemberData(nameof(EveryKey.Names), MemberType = typeof(EveryKey))]
    public void Runs_share_their_spin_up_unless_a_key_that_decides_the_truth_differs(string name)
    {
        var key = Catalog.FindKey(name)!;
        var (plain, changed) = EveryKey.Pairs(key).First();
        Complete(plain, Host, _cache);
        var before = _cache.Bytes;

        var shared = Complete(changed, Host, _cache);

        Assert.Equal(Complete(changed, Host, cache: null), shared);
        Assert.Equal(key.DecidesTruth, _cache.Bytes > before);
    }

    [Theory]
    [MemberData(nameof(EveryKey.Names), MemberType = typeof(EveryKey))]
    public void Climatology_is_shared_unless_the_true_or_the_assumed_system_differs(string name)
    {
        var key = Catalog.FindKey(name)!;
        var isOfSystem = (key.DecidesTruth && key != Catalog.Seed) || key is IAssumption;

        Assert.All(EveryKey.Pairs(key).Where(pair => pair.Plain.Method.NeedsClimatology), pair => Assert.Equal(
            isOfSystem, SpinupKeys.OfClimatology(pair.Plain) != SpinupKeys.OfClimatology(pair.Changed)));
    }

    [Fact]
    public void Shared_climatology_is_kept_once_and_gives_the_same_bits()
    {
        var runs = Sample.Runs(
            "model: lorenz63, dt: 0.01, method: [pf, oi, 3dvar], b_scale: [0.1, 1]", "cycles: 9\nspinup: 0");
        Complete(runs[0], Host, _cache);
        var ofTruth = _cache.Bytes;
        Complete(runs[1], Host, _cache);
        var ofBoth = _cache.Bytes;

        Assert.All(runs, run => Assert.Equal(Complete(run, Host, cache: null), Complete(run, Host, _cache)));

        Assert.True(ofBoth > ofTruth);
        Assert.Equal(ofBoth, _cache.Bytes);
    }

    [Theory]
    [InlineData("method: [etkf, denkf], m: [3, 4], inflation: [1, 1.1]", 2000)]
    [InlineData("method: etkf, inflation: 1, seed: [1, 2], params: {rate: [1, 2, 3]}", 6 * 2000)]
    [InlineData("method: etkf, inflation: 1, assumed_model: other, params: {drag: [0, 1], assumed_rate: [1, 2]}", 2000)]
    [InlineData("method: etkf, inflation: 1, spinup_steps: [0, 7, 30]", 37)]
    [InlineData("method: etkf, inflation: 1, start: climate, seed: [1, 2, 3], m: [3, 4]", 2000 + 400 * 40)]
    public void Users_model_is_spun_up_once_for_each_truth(string grid, long steps)
    {
        using var clock = new Clock();

        clock.Runs(grid).ForEach(run => Complete(run, clock, _cache));

        Assert.Equal(steps, clock.StepsBeforeStart);
    }

    [Fact]
    public void Another_version_of_a_model_has_its_own_spin_up_and_a_methods_parameter_has_not()
    {
        using Clock first = new(), second = new() { Version = "2" };

        var keys = new[] { first, second }.SelectMany(clock => clock
            .Runs("method: mine, inflation: 1, params: {gain: [1, 2]}")
            .Select(run => SpinupKeys.OfTruth(run, clock))).ToList();

        Assert.Equal((4, 2), (keys.Count, keys.Distinct().Count()));
    }

    [Fact]
    public void Parameter_of_a_built_in_model_has_its_own_spin_up_and_climatology()
    {
        var runs = Sample.Runs("model: lorenz63, method: oi, params: {rho: [28, 35]}");

        Assert.NotEqual(SpinupKeys.OfTruth(runs[0], Host), SpinupKeys.OfTruth(runs[1], Host));
        Assert.NotEqual(SpinupKeys.OfClimatology(runs[0]), SpinupKeys.OfClimatology(runs[1]));
    }

    [Fact]
    public void Equations_of_one_name_share_a_spin_up_only_with_the_same_text_and_parameters()
    {
        static IEnumerable<RunSpec> Runs(string rate) => Sample.Runs(
            "model: decay, method: etkf, inflation: [1, 1.1], params: {a: [1, 2]}",
            $"cycles: 5\nspinup: 0\nmodels:\n  decay: {{parameters: {{a: 1}}, rates: {{x: {rate}}}, "
            + "initial: {x: 1}, dt: 0.1, spinup_steps: 5}");

        Assert.All([.. Runs("a - x"), .. Runs("-a * x")], (RunSpec run) =>
            Assert.Equal(Complete(run, Host, cache: null), Complete(run, Host, _cache)));

        Assert.Equal(4 * (TruthStart.BytesOf(states: 1, variables: 1) + SpinupCache.Overhead), _cache.Bytes);
    }

    private static string Complete(RunSpec run, IProgramHost host, SpinupCache? cache)
    {
        var attempt = new ActiveRun(run, 1, null, host, "") { Cache = cache }.Advance(TimeSpan.MaxValue, int.MaxValue)!;
        Assert.NotEqual(AttemptStatus.Failed, attempt.Status);
        return $"{attempt.Reason} {attempt.Scores}";
    }
}
