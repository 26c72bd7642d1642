using EnSweep.Cluster;
using EnSweep.EndToEnd.Tests.Support;
using EnSweep.Input;
using EnSweep.Programs;
using static EnSweep.EndToEnd.Tests.Support.EnSweepProcess;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary>Which program computes a run, and what the folder remembers of it.</summary>
public sealed class ProvenanceTests : IDisposable
{
    private const string OtherCommand = "came from another command line";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Results_of_another_command_line_get_a_warning_and_no_file_holds_the_command()
    {
        var sweep = _scratch.Write("s.yaml", "cycles: 5\nspinup: 0\ngrid: {method: enkf-det, model: own, m: 3}");
        async Task<int> Warnings(string secret)
        {
            var model = $"own={TestModel.Command($"password={secret}")}";
            var outcome = await InProcess.RunAsync("run", sweep, "--out", _scratch["out"], "--model", model);
            outcome.Succeeded();
            return outcome.Errors.Split(OtherCommand).Length - 1;
        }

        Assert.Equal((0, 1, 0), (await Warnings("swordfish"), await Warnings("other"), await Warnings("swordfish")));
        Assert.DoesNotContain(
            Directory.GetFiles(_scratch["out"]), file => File.ReadAllText(file).Contains("swordfish"));
    }

    [Fact]
    public async Task Run_goes_to_the_node_that_has_both_its_model_and_its_method()
    {
        var sweep = OwnSweep.Read("""
            cycles: 200
            spinup: 0
            grid: {method: nudge, model: own, m: 3, inflation: 1, params: {gain: [0, 1]}}
            """);
        ProgramCommand model = new("own", TestModel.Command());
        ProgramCommand method = new("nudge", TestModel.Command("role=method")) { Role = Role.Method };
        await using var coordinator = await CoordinatorNode.StartAsync(Having(model), _scratch.Root);
        async Task Until(string message) => await Wait.Until(
            async () => (await coordinator.StatusAsync()).Sweeps[0].Message?.Contains(message) == true, message);

        await coordinator.SubmitAsync(sweep);
        await Until("No node has the method 'nudge'. Start a worker with --method nudge=COMMAND.");
        await using var half = await WorkerNode.StartAsync(Having(method), coordinator.Address);
        await Until("together with");
        await using var both = await WorkerNode.StartAsync(Having(model, method), coordinator.Address);
        Assert.Empty((await coordinator.WaitAsync("s", TestContext.Current.CancellationToken)).Warnings);

        // With a gain of 1 the analysis is the observations, whose error is 1. Without any, the truth is lost.
        Assert.Equal(
            ["param_gain,error,node,method_version", $"0,true,{both.Address},1", $"1,false,{both.Address},1"],
            await QueryAsync(
                _scratch["s"],
                "select param_gain, abs(rmse - 1) > 0.05 as error, node, method_version from runs order by 1"));

        var changed = method with { CommandLine = TestModel.Command("role=method", "more=1") };
        await using var newest = await WorkerNode.StartAsync(Having(changed), coordinator.Address);
        await Wait.Until(
            async () => (await coordinator.StatusAsync()).Nodes.Count(node => node.Slots > 0) == 4, "all have joined");
        Assert.Contains(
            $"{OtherCommand} for the method 'nudge'", Assert.Single((await coordinator.SubmitAsync(sweep)).Warnings));
        await Assert.ThrowsAsync<BadInputException>(
            () => coordinator.SubmitAsync(OwnSweep.Read("grid: {method: ienkfq}")));
    }

    private static NodeSettings Having(params ProgramCommand[] commands) =>
        new() { Threads = 1, Port = 0, Programs = ProgramLoader.Probe(commands) };
}
