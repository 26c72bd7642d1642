using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Runs;

/// <summary>A run whose result has changed is never served from a stored row, and a stored row keeps its id.</summary>
public class RevisionTests
{
    private static readonly ProgramIdentity Walk = new("walk", "1", 40);

    [Theory]
    [InlineData("model: lorenz96", 6)]
    [InlineData("model: lorenz96-two-scale", 6)]
    [InlineData("model: walk, assumed_model: lorenz96", 6)]
    [InlineData("model: lorenz63", 0)]
    [InlineData("model: walk", 0)]
    [InlineData("model: walk, advection: 6", 6)]
    public void Advection_is_6_for_Lorenz_96_and_otherwise_0(string model, double advection)
    {
        var run = Run($"method: local-ienkf-q, {model}", Walk);

        Assert.Equal([advection, advection], [run[Catalog.Advection], RunSpec.Decode(run.Encode())[Catalog.Advection]]);
    }

    [Fact]
    public void Stored_run_of_a_users_model_keeps_the_advection_that_it_had_and_gets_a_note()
    {
        var stored = RunSpec.Decode("""
            {"cycles":100000,"spinup":5000,"method":"local-ienkf-q","inflation":"1",
            "model":"walk","n":"40","model_version":"1"}
            """);

        Assert.Equal(6.0, stored[Catalog.Advection]);
        Assert.Equal(stored.Id, Run("method: local-ienkf-q, model: walk, advection: 6", Walk).Id);
        Assert.NotEqual(stored.Id, Run("method: local-ienkf-q, model: walk", Walk).Id);
        Assert.Contains("have 'advection: 6'", Revisions.NoteOn([Row(stored, "0.2.0")]));
        Assert.Null(Revisions.NoteOn([Row(stored, "0.3.0"), Row(Run("method: local-ienkf-q", Walk), "0.2.0")]));
    }

    [Theory]
    [InlineData("pf", "0", true)]
    [InlineData("pf-optimal", "0", true)]
    [InlineData("pf", "0.5", false)]
    public void Stored_particle_filter_is_outdated_only_if_it_never_resampled(
        string method, string below, bool isOutdated)
    {
        var stored = RunSpec.Decode(
            $$"""{"cycles":100000,"spinup":5000,"method":"{{method}}","resample_below":"{{below}}"}""");
        var today = Run($"method: {method}, resample_below: {below}", Walk);

        Assert.Equal(isOutdated, stored.Id != today.Id);
        Assert.Equal((isOutdated, false), (Revisions.IsOutdated(stored), Revisions.IsOutdated(today)));
        Assert.StartsWith("1 row(s) here are particle filters", Revisions.NoteOn([Row(stored, "0.2.0")]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void Scales_make_another_run_in_another_cell_even_if_the_iterations_are_tuned(int iterations)
    {
        var grid = $"method: ienkf-q, model: walk, max_iterations: {iterations}";
        RunSpec plain = Run(grid, Walk), scaled = Run(grid, Walk with { HasScales = true });
        Parameter[] tuned = [Catalog.MaxIterations];

        Assert.Equal(3, scaled[Catalog.Revision]);
        Assert.NotEqual(plain.Id, scaled.Id);
        Assert.NotEqual(RunIdentity.OfCell(plain, tuned), RunIdentity.OfCell(scaled, tuned));
    }

    private static RunSpec Run(string grid, ProgramIdentity model) =>
        Sample.Sweep($"grid: {{inflation: 1, {grid}}}").BindAll([model]).Runs().Single();

    private static Attempt Row(RunSpec run, string engine) =>
        new(run, new Progress(1, 0, 0, [], "here"), AttemptStatus.Diverged, "", null, engine);
}
