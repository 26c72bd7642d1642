using System.Text;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Sweeps;

namespace EnSweep.Experiments.Tests.Sweeps;

public class OrdinarySweepTests
{
    private const string Clean =
        "# café\nname: a\ncycles: 1000\ngrid:\n  method: ienkf-q\n  T: [1, 2, 3]\n  q: 0.001\n  inflation: [1, 2]\n";

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Encoding_and_line_ends_change_nothing(string encodingName, bool withMark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        var path = Path.GetTempFileName();
        File.WriteAllBytes(
            path, [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.Replace("\n", "\r\n"))]);

        var sweep = SweepFiles.Load(path);
        File.Delete(path);

        Assert.Equal(Sample.Sweep(Clean).ToYaml(), sweep.ToYaml());
    }

    [Theory]
    [InlineData("""{"cycles":1000,"grid":{"method":"ienkf-q","T":[1,2,3],"q":0.001,"inflation":[1,2]}}""")]
    [InlineData("{\n\t\"cycles\": 1000,\n\t\"grid\": {\n\t\t\"method\": \"ienkf-q\", \"T\": [1,2,3],\n"
        + "\t\t\"q\": 1E-3, \"inflation\": [1.0,2.0]\n\t}\n}")]
    [InlineData("CYCLES: 1e3\nGrid: {Method: IEnKF-Q, t: [1,2,3], Q: 1e-3, Inflation: [1, 2]}")]
    [InlineData("cycles: 1_000\ngrid: {method: ienkf-q, T: {from: 3, to: 1}, q: '0.001', "
        + "inflation: {from: 2, to: 1, step: -1}}")]
    [InlineData("---\ncycles: 1000\ngrid:\n- &g {method: ienkf-q, T: [1, 2.0], q: .001, inflation: [1, 2]}\n"
        + "- {<<: *g, T: [2, 3]}\n...\n")]
    [InlineData("cycles:\u00A01000\ngrid: {method: ienkf-q, T: [1, {from: 2, to: 3}], q: 0.001, "
        + "inflation: [1, 2, 1.0], mq: 41, n: 40}")]
    public void Other_spellings_give_the_same_runs(string text) => Assert.Equal(
        Sample.Sweep(Clean).Runs().Select(run => run.Id).Order(),
        Sample.Sweep(text).Runs().Select(run => run.Id).Order());

    [Fact]
    public void Defaults_are_the_papers()
    {
        var sweep = Sample.Sweep("grid: {method: ienkf-q}");

        Assert.Equal(
            ("sweep", 100_000, 5_000, TuningMode.Exhaustive, 2),
            (sweep.Name, sweep.Cycles, sweep.Spinup, sweep.Tuning, sweep.Restarts));
        Assert.Equal(
            [1, 1.02, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3, 4],
            sweep.Runs().Select(run => run.Get(Catalog.Inflation)));
    }

    [Fact]
    public void Range_is_exact_in_decimal() => Assert.Equal(
        [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7],
        Sample.Runs("method: ienkf-q, inflation: 1, q: {from: 0.1, to: 0.7, step: 0.1}")
            .Select(run => run.Get(Catalog.Q)));

    [Fact]
    public void Resolved_file_keeps_users_text_and_figures()
    {
        var sweep = Sample.Sweep("""
            name: Läufe 2
            grid: {method: local-ienkf-q, localization: [5, inf], inflation: 1}
            figures: {x: localization, title: 'a: "b" #c, 😀', where: [{T: 1}, {m: [5, 6]}]}
            """);

        var again = Sample.Sweep(sweep.ToYaml());

        Assert.Equal(("Läufe 2", "a: \"b\" #c, 😀"), (again.Name, again.Figures[0].Title));
        Assert.Equal([5, double.PositiveInfinity], again.Runs().Select(run => run.Get(Catalog.Localization)));
        Assert.Equal(
            [true, true, false, true],
            Sample.Runs("method: ienkf-q, inflation: 1, T: [1, 2], m: [4, 6]")
                .Select(run => again.Figures[0].Shows(run.Settings)));
    }
}
