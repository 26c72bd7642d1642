using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Runs;

public class RunIdentityTests
{
    // printf 'cycles=100000\nspinup=5000\nT=3\ninflation=1.1\nmethod=ienkf-q\n' | sha256sum
    private const string StoredId = "61b766364bb0bd08";

    [Fact]
    public void Identity_is_the_one_in_stored_results() =>
        Assert.Equal(StoredId, Sample.Runs("method: ienkf-q, T: 3, inflation: 1.1")[0].Id);

    [Fact]
    public void Stored_run_that_lacks_a_parameter_takes_its_default()
    {
        var run = RunSpec.Decode("""{"cycles":100000,"spinup":5000,"method":"ienkf-q","T":"3","inflation":"1.1"}""");

        Assert.Equal((StoredId, 0.01, null), (run.Id, run[Catalog.Tolerance], run[Catalog.Localization]));
    }

    [Fact]
    public void Stored_run_keeps_a_models_size_that_equals_the_default_n()
    {
        var sweep = Sample.Sweep("grid: {method: ienkf-q, model: mine}").Bind([new ProgramIdentity("mine", "1", 40)]);

        Assert.Equal(40, RunSpec.Decode(sweep.Runs().First().Encode())[Catalog.N]);
    }

    [Fact]
    public void Runs_of_different_length_are_different_runs()
    {
        string[] tops = ["", "cycles: 99", "spinup: 99"];

        Assert.Distinct(tops
            .Select(top => Sample.Runs("method: ienkf-q", top)[0])
            .SelectMany(run => new[] { run.Id, run.CellId }));
    }

    [Fact]
    public void Inflation_and_seed_stay_within_a_cell()
    {
        var runs = Sample.Runs("method: ienkf-q, seed: [1, 2], m: [10, 20]");

        Assert.Equal([30, 30], runs.CountBy(run => run.CellId).Select(cell => cell.Value));
    }

    [Fact]
    public void Noise_file_counts_by_its_numbers_and_not_its_name()
    {
        static string Id(string name, double last) =>
            Sample.Sweep($"grid: {{method: ienkf-q, n: 4, noise: {name}}}", (name, Sample.Diagonal(1, 1, 1, last)))
                .Runs().First().Id;

        Assert.Equal(Id("a.csv", 2), Id("b.csv", 2));
        Assert.NotEqual(Id("a.csv", 2), Id("a.csv", 3));
    }

    [Fact]
    public void New_version_of_a_model_makes_new_runs()
    {
        var sweep = Sample.Sweep("grid: {method: ienkf-q, model: mine}");
        string Id(string version) => sweep.Bind([new ProgramIdentity("mine", version, 5)]).Runs().First().Id;

        Assert.NotEqual(Id("1"), Id("2"));
    }
}
