using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Parameters;

public class BuiltInModelTests
{
    private const string Lorenz63 = "model: lorenz63, inflation: 1";

    private static readonly ProgramIdentity WithBeta =
        new("mine", "1", 0) { Role = Role.Method, Parameters = [new("beta", 1)] };

    private static readonly CustomParameter Rho = new("rho"), Beta = new("beta");

    /// <summary>Over a tiny step, (x, y, z) = (1, 2, 4) moves at σ(y − x), x(ρ − z) − y and xy − βz.</summary>
    [Theory]
    [InlineData("{}", 10, 22, 2 - (32.0 / 3))]
    [InlineData("{sigma: 16, RHO: 45, beta: 4}", 16, 39, -14)]
    public void Lorenz63_takes_its_parameters(string values, double dx, double dy, double dz)
    {
        var run = Sample.Runs($"method: etkf, {Lorenz63}, dt: 1e-8, params: {values}").Single();
        var state = new Ensemble(3, 1) { [0, 0] = 1, [1, 0] = 2, [2, 0] = 4 };

        SystemBuilder.ModelOf(run, ProgramCatalog.Empty.NewHost()).Model.Advance(state, steps: 1);

        Assert.Equal(dx, (state[0, 0] - 1) / 1e-8, 1e-4);
        Assert.Equal(dy, (state[1, 0] - 2) / 1e-8, 1e-4);
        Assert.Equal(dz, (state[2, 0] - 4) / 1e-8, 1e-4);
    }

    [Fact]
    public void Parameter_at_its_default_is_a_column_but_no_part_of_the_identity()
    {
        var plain = Sample.Runs($"method: etkf, {Lorenz63}").Single();
        var swept = Sample.Runs($"method: etkf, {Lorenz63}, params: {{rho: [28, 35]}}");

        Assert.Equal([true, false], swept.Select(run => run.Id == plain.Id));
        Assert.Equal([28.0, 35.0], swept.Select(run => RunSpec.Decode(run.Encode())[Rho]));
        Assert.Equal(["param_beta", "param_rho", "param_sigma"], plain.CustomKeys.Select(key => key.Name));
    }

    [Fact]
    public void Parameter_multiplies_only_its_own_model_and_a_misspelt_one_is_refused()
    {
        var runs = Sample.Runs("method: etkf, inflation: 1, model: [lorenz96, lorenz63], params: {rho: [30, 35]}");
        var error = Assert.Throws<BadInputException>(() => Sample.Runs($"method: etkf, {Lorenz63}, param_sigm: 1"));

        Assert.Equal([null, 30.0, 35.0], runs.Select(run => run[Rho]));
        Assert.EndsWith("Did you mean 'sigma'?", error.Message);
    }

    [Fact]
    public void Name_that_a_users_program_declares_stays_the_programs()
    {
        var sweep = Sample.Sweep($"grid: {{method: [etkf, mine], {Lorenz63}, params: {{beta: [0.1, 0.5]}}}}");

        var bound = sweep.BindAll([WithBeta]);

        Assert.Empty(sweep.Runs());
        Assert.Equal([8.0 / 3, 0.1, 0.5], bound.Runs().Select(run => run[Beta]));
        Assert.DoesNotContain(Beta, bound.TruthKeysOf(bound.Runs().First().Settings));
    }

    [Fact]
    public void Tuning_a_parameter_of_the_truth_gets_a_warning() => Assert.Contains(
        "'param_rho' is tuned, but it changes the truth",
        Assert.Single(SweepWarnings.OnPrograms(
            Sample.Sweep($"tune: rho\ngrid: {{method: etkf, {Lorenz63}, params: {{rho: [28, 35]}}}}"))));

    [Fact]
    public void Every_model_has_the_size_and_fields_that_it_declares() => Assert.All(ModelKind.All.Values, kind =>
    {
        var run = Sample.Runs($"method: etkf, inflation: 1, model: {kind.Name}").Single();
        var model = SystemBuilder.ModelOf(run, ProgramCatalog.Empty.NewHost());

        Assert.Equal(
            (kind.Size, kind.Size, kind.Size, kind.Dt),
            (model.Model.Size, model.InitialState.Length, model.VariableNames.Count(), run.Get(Catalog.Dt)));
    });
}
