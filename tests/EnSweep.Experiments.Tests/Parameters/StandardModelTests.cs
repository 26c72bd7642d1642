using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Parameters;

/// <summary>Kuramoto-Sivashinsky and Lorenz 2005 in sweeps, and users' programs that have their names.</summary>
public class StandardModelTests
{
    private const string Ks = "model: kuramoto-sivashinsky", L05 = "model: lorenz2005";

    private static readonly ProgramIdentity[] Programs =
    [
        new("lorenz2005", "1", 5) { Parameters = [new("K", 0.5), new("speed", 1)] },
        new("kuramoto-sivashinsky", "1", 5),
    ];

    [Theory]
    [InlineData($"{Ks}", "n = 128, dt = 0.5, param_length = 100.53096491487338")]
    [InlineData($"{L05}", "n = 240, forcing = 15, dt = 0.025, param_b = 10, param_c = 2.5, param_I = 1, param_K = 8")]
    public void Defaults_are_the_standard_set_up(string grid, string expected)
    {
        var run = RunSpec.Decode(Read(grid).BindAll([]).Runs().Single().Encode());

        Parameter[] keys = [Catalog.N, Catalog.Forcing, Catalog.Dt, .. run.CustomKeys];
        Assert.Equal(expected, string.Join(
            ", ", keys.Where(key => run[key] is not null).Select(key => $"{key} = {Domain.Format(run[key]!)}")));
    }

    [Theory]
    [InlineData($"{Ks}, n: 24, dt: 0.25, params: {{length: 22}}")]
    [InlineData($"{L05}, n: 24, dt: 0.001, forcing: 9, params: {{K: 3, I: 2, b: 7, c: 1.5}}")]
    public void Sweep_passes_each_value_to_the_model(string grid)
    {
        IModel expected = grid.StartsWith(Ks, StringComparison.Ordinal)
            ? new KuramotoSivashinsky(24, 22, 0.25)
            : new Lorenz2005(24, 9, 0.001, waveWidth: 3, smoothingRadius: 2, scaleRatio: 7, coupling: 1.5);
        static double Result(IModel model)
        {
            var state = new Ensemble(24, 1) { [0, 0] = 1, [1, 0] = -2 };
            model.Advance(state, steps: 3);
            return state[2, 0];
        }

        var run = Read(grid).BindAll([]).Runs().Single();

        Assert.Equal(Result(expected), Result(SystemBuilder.ModelOf(run, ProgramCatalog.Empty.NewHost()).Model));
    }

    [Theory]
    [InlineData($"{Ks},\n n: [128, 129, 130]", "3: in kuramoto-sivashinsky, n is 129", "The next is 130.")]
    [InlineData($"{Ks},\n n: 74", "3: in kuramoto-sivashinsky, n is 74", "above 31. The next is 76.")]
    [InlineData($"{Ks},\n params: {{length: 0}}", "3: in kuramoto-sivashinsky, 'length' is 0", "above 0.")]
    [InlineData($"{L05},\n params: {{k: [2, 2.5, 3]}}", "3: in lorenz2005, 'K' is 2.5", "a whole number from 1.")]
    [InlineData($"{L05},\n params: {{I: 0}}", "3: in lorenz2005, 'I' is 0", "a whole number from 1.")]
    [InlineData($"{L05},\n params: {{K: 61}}", "3: in lorenz2005, 'K' is 61", "lower 'K' to at most 60.")]
    [InlineData($"{L05},\n params: {{I: 1e12}}", "3: in lorenz2005, 'I' is", "lower 'I' to at most 119.")]
    [InlineData($"{L05},\n n: [32, 31]", "3: in lorenz2005, 'K' is 8", "lower 'K' to at most 7.")]
    [InlineData($"assumed_{L05},\n n: 20", "3: in lorenz2005, 'K' is 8", "lower 'K' to at most 5.")]
    [InlineData($"{L05},\n params: {{speed: 1}}", "3: no model or method", ".")]
    public void Values_that_a_model_cannot_take_are_refused_before_any_run(string grid, string start, string end)
    {
        var error = Assert.Throws<BadInputException>(() => Read(grid).BindAll([]));

        Assert.StartsWith($"sweep.yaml:{start}", error.Message);
        Assert.EndsWith(end, error.Message);
    }

    [Fact]
    public void Name_that_a_users_method_declares_is_not_checked_as_the_models()
    {
        ProgramIdentity method = new("mine", "1", 0) { Role = Role.Method, Parameters = [new("k", 1)] };

        var sweep = Sample.Sweep($"grid: {{method: mine, inflation: 1, {L05}, params: {{k: 0.5}}}}").BindAll([method]);

        Assert.Equal(0.5, sweep.Runs().Single()[new CustomParameter("k")]);
    }

    /// <summary>The ids are those that release 0.2.0 stored for these sweeps and programs.</summary>
    [Theory]
    [InlineData($"{Ks}", "5cc65ca7cfaa9cc3")]
    [InlineData($"{L05}, params: {{K: 2.5, speed: 3}}", "d42a1f6f3183bdcf")]
    [InlineData($"n: 5, assumed_{L05}", "bb37ecfef4dbdac0")]
    [InlineData($"{L05}, assumed_{Ks}", "ffdb0ada6b7eccc8")]
    public void Program_of_a_newer_models_name_takes_its_place_and_keeps_its_identity(string grid, string id)
    {
        var run = Read(grid).BindAll(Programs).Runs().Single();
        var stored = RunSpec.Decode(run.Encode());

        Assert.Equal((id, id), (run.Id, stored.Id));
        Assert.Equal((5, false), (stored.Get(Catalog.N), stored.Settings.AssumesBuiltIn));
        Assert.Equal(Catalog.All.Select(key => run[key]), Catalog.All.Select(key => stored[key]));
    }

    [Fact]
    public void Program_that_comes_later_does_not_change_a_sweeps_model()
    {
        var builtIn = Read(L05).BindAll([]);

        Assert.Equal(240, builtIn.Bind(Programs).Runs().Single().Get(Catalog.N));
        Assert.Empty(builtIn.Unbound);
    }

    private static Sweep Read(string grid) =>
        Sample.Sweep($"cycles: 20\ngrid: {{method: etkf, inflation: 1.1, {grid}}}");
}
