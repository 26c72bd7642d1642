using EnSweep.EndToEnd.Tests.Support;
using static EnSweep.EndToEnd.Tests.Support.EnSweepProcess;

namespace EnSweep.EndToEnd.Tests.Own;

public sealed class AssumedModelTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Filter_takes_the_assumed_model_whose_parameter_is_set_apart_from_the_truths()
    {
        async Task<string> Model(string name, double u) => $"{name}=" + await Python.Command(
            _scratch, $"{name}.py", $"serve(lambda x, u: u * x, [1.0, 2.0], parameters={{'u': {u}}})");
        var sweep = _scratch.Write("s.yaml", """
            cycles: 300
            spinup: 10
            grid:
              - {method: etkf, model: right, m: 3, q: 1, inflation: 1}
              - {method: etkf, model: right, m: 3, q: 1, inflation: 1, assumed_model: wrong}
              - {method: etkf, model: right, m: 3, q: 1, inflation: 1, assumed_model: wrong, params: {assumed_u: 0.9}}
            """);
        string[] models = ["--model", await Model("right", 0.9), "--model", await Model("wrong", 0.1)];
        (await InProcess.RunAsync(["run", sweep, "--out", _scratch["out"], .. models])).Succeeded();

        var answer = await QueryAsync(_scratch["out"], """
            select assumed_model, param_u, param_assumed_u, assumed_model_version is null as plain,
                rmse = (select min(rmse) from runs) as best
            from runs order by all
            """);

        Assert.Equal(
            ["right,0.9,,true,true", "wrong,0.9,0.1,false,false", "wrong,0.9,0.9,false,true"],
            answer[1..]);
    }
}
