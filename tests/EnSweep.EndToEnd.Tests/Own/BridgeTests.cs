using System.Diagnostics;
using EnSweep.EndToEnd.Tests.Support;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary>The bridge inside this process, against a real program.</summary>
public sealed class BridgeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Pids => _scratch["pids"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(7, 3)]
    [InlineData(1000, 50)]
    public void Program_advances_an_ensemble_as_the_built_in_model_does(int size, int members)
    {
        var catalog = Probe($"n={size}", "version=7.1 β");
        using var host = catalog.NewHost();
        var (external, builtIn) = (Members(size, members), Members(size, members));

        host.Load("test").Model.Advance(external, steps: 3);
        new Lorenz96(size, 8, 0.05).Advance(builtIn, steps: 3);

        Assert.Equal([("test", "7.1 β", size)], catalog.Programs.Select(each => (each.Name, each.Version, each.Size)));
        for (var i = 0; i < size; i++)
            Assert.Equal(builtIn.Row(i).ToArray(), external.Row(i).ToArray(), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void Stride_and_square_act_on_what_the_models_own_operator_gives()
    {
        using var host = Probe("n=12", "observe=2").NewHost();
        var (states, observed) = (Members(12, 2), new Ensemble(2, 2));

        var own = (ILocatedObservations)ExternalObservations.Of(host.Load("test"), stride: 3, square: 0.5);
        own.Observe(states, observed);

        Assert.Equal((2, 0, 6), (own.Size, own.SiteOf(0), own.SiteOf(1)));
        Assert.Equal(Math.Pow(states[6, 1], 2) + (0.5 * Math.Pow(states[6, 1], 4)), observed[1, 1], 1e-9);
    }

    [Theory]
    [InlineData("crash", "ended with exit code 3")]
    [InlineData("hang", "gave no answer in 2 s")]
    [InlineData("print", "printed 'step done' to stdout")]
    [InlineData("short", "wrong size: 79 numbers, where 2 x 40 = 80 were due")]
    [InlineData("overrun", "it sent the wrong size")]
    public async Task Fault_is_named_with_the_programs_stderr_and_leaves_no_process(string fault, string cause)
    {
        var command = Command($"fault={fault}", "steps=2");
        using var host =
            Probe(fault == "hang" ? command with { Timeout = TimeSpan.FromSeconds(2) } : command).NewHost();
        var model = host.Load("test").Model;

        var failure = Assert.Throws<ProgramFailedException>(() => model.Advance(Members(40, 2), steps: 2));

        Assert.Contains(cause, failure.Message, StringComparison.Ordinal);
        Assert.EndsWith($"Its stderr:\ntest model: {fault}", failure.Message, StringComparison.Ordinal);
        await TestModel.AllHaveEnded(Pids);
    }

    [Fact]
    public void Program_serves_run_after_run_and_is_started_anew_after_a_fault()
    {
        using var host = Probe("fault=short", "steps=2").NewHost();
        host.Load("test").Model.Advance(Members(40, 2), steps: 1);
        Assert.Throws<ProgramFailedException>(() => host.Load("test").Model.Advance(Members(40, 2), steps: 2));
        Assert.Equal(2, TestModel.Started(Pids).Length);

        host.Load("test").Model.Advance(Members(40, 2), steps: 1);

        Assert.Equal(3, TestModel.Started(Pids).Length);
    }

    [Fact]
    public void Program_that_floods_stderr_is_not_blocked()
    {
        using var host = Probe("fault=chatter").NewHost();
        var ensemble = Members(40, 2);

        host.Load("test").Model.Advance(ensemble, steps: 1);

        Assert.NotEqual(Members(40, 2)[0, 0], ensemble[0, 0]);
    }

    [Fact]
    public void Program_that_comes_back_with_another_version_is_refused()
    {
        using var host = Probe($"version=@{_scratch.Write("version", "old")}").NewHost();
        _scratch.Write("version", "new");

        var failure = Assert.Throws<ProgramFailedException>(() => host.Load("test"));

        Assert.Contains(
            "now declares version 'new' with 40 variables, but had 'old'", failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("crash", "ended with exit code 3")]
    [InlineData("print", "printed 'step done' to stdout in place of its greeting")]
    [InlineData("sleep", "gave no answer in 1 s")]
    public void Program_that_does_not_start_is_bad_input(string fault, string cause)
    {
        var command = Command($"fault={fault}", "after=-1");
        if (fault == "sleep")
            command = command with { StartTimeout = TimeSpan.FromSeconds(1) };

        Assert.Contains(
            cause, Assert.Throws<BadInputException>(() => Probe(command)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Disposing_the_host_from_another_thread_ends_a_hanging_exchange()
    {
        using var host = Probe(Command("fault=hang") with { Timeout = TimeSpan.FromHours(1) }).NewHost();
        var exchange = Task.Run(
            () => host.Load("test").Model.Advance(Members(40, 2), steps: 1), TestContext.Current.CancellationToken);
        await Wait.Until(() => TestModel.Started(Pids).Length == 3, "the program hangs, with a child");

        host.Dispose();

        await Assert.ThrowsAsync<ProgramFailedException>(
            () => exchange.WaitAsync(Wait.Patience, TestContext.Current.CancellationToken));
        await TestModel.AllHaveEnded(Pids);
        Assert.Throws<ObjectDisposedException>(() => host.Load("test"));
    }

    [Fact]
    public async Task Program_that_gets_a_jobs_SIGTERM_is_replaced_without_a_failure()
    {
        Machine.RequireSignals();
        using var host = Probe().NewHost();
        var probe = TestModel.Started(Pids);
        var model = host.Load("test").Model;
        var (external, builtIn) = (Members(40, 2), Members(40, 2));
        using var kill = Process.Start("sh", ["-c", $"kill -s TERM {TestModel.Started(Pids).Except(probe).Single()}"]);
        await TestModel.AllHaveEnded(Pids);

        model.Advance(external, steps: 1);
        new Lorenz96(40, 8, 0.05).Advance(builtIn, steps: 1);

        Assert.Equal(builtIn[39, 1], external[39, 1], 1e-12);
    }

    private static ProgramCatalog Probe(ProgramCommand command) => ProgramLoader.Probe([command]);

    private static Ensemble Members(int size, int members)
    {
        var ensemble = new Ensemble(size, members);
        for (var i = 0; i < size * members; i++)
            ensemble[i % size, i / size] = 2 + (4 * Math.Sin(i));
        return ensemble;
    }

    private ProgramCommand Command(params string[] settings) =>
        new("test", TestModel.Command([$"pids={Pids}", .. settings]));

    private ProgramCatalog Probe(params string[] settings) => Probe(Command(settings));
}
