using System.Text.Json;
using EnSweep.EndToEnd.Tests.Own;
using EnSweep.EndToEnd.Tests.Support;
using EnSweep.Experiments.Sweeps;

namespace EnSweep.EndToEnd.Tests.Run;

public sealed class OtherYamlReaderTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("SafeLoader")]
    [InlineData("CSafeLoader")]
    public async Task Resolved_sweep_means_the_same_to_PyYAML_and_libyaml(string loader)
    {
        string[] names = ["no", "Null", "ON", "y", "1e3", "1.0e+3", "2024-01-01", "0x1F", "1_000", "007", "inf"];
        string[] titles =
            [.. names, "", "~", "12:30", "=", " a: b # c ", "\"\\", "😀 é", "a\u00a0\u0085\u2028\ufeff\t\u007f\nb"];
        var figures = titles.Select((title, i) =>
            $"  - {{x: n, name: {names.ElementAtOrDefault(i) ?? $"f{i}"}, title: {JsonSerializer.Serialize(title)}}}");
        var yaml = OwnSweep.Read($$"""
            name: '2024-01-01'
            grid:
              method: [local-ienkf-q, ienkf-q, 'null']
              model: '1e3'
              n: 8
              q: [0.001, 0.00001, 2.5e-7, 1e22, {from: 1e-9, to: 3e-9, step: 1e-9}]
              mq: [5, ensemble]
              localization: inf
              params: {on: -1e-5}
            figures:
            {{string.Join('\n', figures).Replace(@"\uD83D\uDE00", "😀")}}
            """).ToYaml();

        var read = Tool.Run(await Python.With("yaml"), "-c", $$"""
            import json, sys, yaml
            sweep = yaml.load(open(sys.argv[1], encoding="utf-8"), yaml.{{loader}})
            grid = sweep["grid"][0]
            assert (sweep["name"], grid["method"][2], grid["model"], grid["n"]) == ("2024-01-01", "null", "1e3", 8)
            assert grid["q"] == [0.001, 1e-5, 2.5e-7, 1e22, {"from": 1e-9, "to": 3e-9, "step": 1e-9}], grid
            assert (grid["mq"], grid["localization"], grid["params"]) == ([5, "ensemble"], float("inf"), {"on": -1e-5})
            print(json.dumps([[figure[key] for figure in sweep["figures"]] for key in ("name", "title")]))
            """, _scratch.Write("sweep.yaml", yaml));

        var theirs = JsonSerializer.Deserialize<string[][]>(read)!;
        Assert.Equal(names, theirs[0][..names.Length]);
        Assert.Equal(titles, theirs[1]);
        Assert.Equal(yaml, OwnSweep.Read(yaml).ToYaml());
    }
}
