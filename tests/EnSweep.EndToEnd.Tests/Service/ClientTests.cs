using System.Text.Json.Nodes;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Service;

public sealed class ClientTests(SharedCoordinator shared) : IClassFixture<SharedCoordinator>
{
    private readonly Node _server = shared.Node;
    private readonly Scratch _scratch = shared.Scratch;

    [Fact]
    public async Task A_submitted_sweep_prints_and_downloads_what_a_local_run_gives()
    {
        _scratch.Write("client/c.csv", "1,0.1,0,0\n0.1,1,0,0\n0,0,0.3,0\n0,0,0,2\n");
        var sweep = _scratch.Write("client/s.yaml", Sweeps.Brief("Über 1+1", ", n: 4, m: 4, noise: c.csv"));
        var local = await InProcess.RunAsync("run", sweep, "--out", _scratch["local"]);

        var remote = await _server.RunAsync("submit", sweep, "--wait");
        (await _server.RunAsync("download", "Über 1+1", "--out", _scratch["copy"])).Succeeded();

        Assert.Equal(local.Succeeded(), remote.Succeeded());
        Assert.Equal(
            await EnSweepProcess.BitsAsync(_scratch["local"]), await EnSweepProcess.BitsAsync(_scratch["copy"]));
        Assert.True(File.Exists(_scratch["copy/report.html"]));
        Assert.NotEmpty(Directory.GetFiles(_scratch["copy/figures"], "*.png"));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_network_file_goes_with_the_sweep_and_comes_back_with_a_download()
    {
        _scratch.Write("stations/n.csv", "x;variance\n0,5;2\n1;1\n2,25;0,5\n3,5;1\n");
        var sweep = _scratch.Write("stations/s.yaml", Sweeps.Brief("stations", ", n: 4, m: 4, network: n.csv"));
        var local = await InProcess.RunAsync("run", sweep, "--out", _scratch["net"]);

        var remote = await _server.RunAsync("submit", sweep, "--wait");
        (await _server.RunAsync("download", "stations", "--out", _scratch["got"])).Succeeded();
        var id = (await EnSweepProcess.QueryAsync(_scratch["got"], "select min(run_id) from runs"))[^1];
        var replay = await InProcess.RunAsync("replay", _scratch["got"], id, "--states", "--out", _scratch["again"]);

        Assert.Equal(local.Succeeded(), remote.Succeeded());
        replay.Succeeded();
        Assert.Equal("x,variance\n0.5,2\n1,1\n2.25,0.5\n3.5,1\n", File.ReadAllText(_scratch["again/network.csv"]));
    }

    [Fact]
    public async Task The_same_sweep_attaches_and_a_larger_one_keeps_its_results()
    {
        const string Costs = "select run_id, cpu_seconds from runs where seed = 1 order by run_id";
        var sweep = _scratch.Write("grown.yaml", Sweeps.Brief("grown"));
        (await _server.RunAsync("submit", sweep, "--wait")).Succeeded();
        var before = await EnSweepProcess.QueryAsync(_scratch["data/grown"], Costs);

        await _server.SubmitAsync(Sweeps.Brief("grown"));
        await _server.SubmitAsync(Sweeps.Brief("grown", ", seed: [1, 2]"));
        await _server.UntilStateAsync("grown", "done");

        Assert.Equal(before, await EnSweepProcess.QueryAsync(_scratch["data/grown"], Costs));
        Assert.Matches(@"(?m)^grown +done +100% +16 +16 ", (await _server.RunAsync("status")).Succeeded());
    }

    [Fact]
    public async Task Cancel_frees_the_slots_and_fails_whoever_waits()
    {
        using var waiter = _server.Start("submit", _scratch.Write("long.yaml", Sweeps.Endless("long")), "--wait");
        await _server.UntilAsync("cluster", cluster => (int)cluster["running_runs"]! > 0);

        (await _server.RunAsync("cancel", "long")).Succeeded();

        var outcome = await waiter.ExitAsync();
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("long was cancelled", outcome.Errors);
        var status = JsonNode.Parse((await _server.RunAsync("status", "long", "--json")).Succeeded())!;
        Assert.Equal("cancelled", (string?)status["state"]);
        await _server.UntilAsync(
            "cluster", cluster => (int)cluster["waiting_runs"]! + (int)cluster["nodes"]![0]!["busy_slots"]! == 0);
    }

    [Fact]
    public async Task Stopping_a_waiting_client_leaves_its_sweep_running()
    {
        using var waiter = _server.Start("submit", _scratch.Write("left.yaml", Sweeps.Endless("left")), "--wait");
        await Wait.Until(() => waiter.Errors.Contains("left: "), "the client follows", () => waiter.Errors);

        waiter.Signal("TERM");

        Assert.Equal(130, (await waiter.ExitAsync()).ExitCode);
        await _server.UntilStateAsync("left", "running");
        (await _server.RunAsync("cancel", "left")).Succeeded();
    }

    [Fact]
    public async Task Download_spares_the_users_own_files()
    {
        await _server.SubmitAsync(Sweeps.Brief("spared"));
        await _server.UntilStateAsync("spared", "done");
        var own = _scratch.Write("project/sweep.yaml", "# mine\n");

        (await _server.RunAsync("download", "spared", "--out", _scratch["project"])).Succeeded();
        var ontoResults = await _server.RunAsync("download", "spared", "--out", _scratch["data/spared"]);

        Assert.Equal("# mine\n", File.ReadAllText(own));
        Assert.Equal(2, ontoResults.ExitCode);
        Assert.Contains("holds results of its own", ontoResults.Errors);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Download_gives_the_files_as_last_written_when_fresh_ones_cannot_be()
    {
        await _server.SubmitAsync(Sweeps.Brief("stuck"));
        await _server.UntilStateAsync("stuck", "done");
        File.Delete(_scratch["data/stuck/report.html"]);
        File.Delete(_scratch["data/stuck/best.parquet"]);
        Directory.CreateDirectory(_scratch["data/stuck/best.parquet"]);   // no file can take a folder's place

        var outcome = await _server.RunAsync("download", "stuck", "--out", _scratch["rescued"]);

        Assert.Contains("runs.parquet", outcome.Succeeded());
        Assert.Contains("may lack the latest results", outcome.Errors);
    }

    [Fact]
    public async Task Download_into_a_place_that_cannot_be_written_names_the_flag()
    {
        await _server.SubmitAsync(Sweeps.Brief("homeless"));
        await _server.UntilStateAsync("homeless", "done");

        var outcome = await _server.RunAsync("download", "homeless", "--out", _scratch.Write("file", "") + "/below");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("Choose another folder with --out.", outcome.Errors);
    }

    [Fact]
    public async Task Either_port_given_for_the_other_gets_its_cure()
    {
        var joining = EnSweepProcess.RunAsync("worker", "--join", new Uri(_server.Url).Authority, "--threads", "1");
        var client = await InProcess.RunAsync("status", "--server", $"http://{_server.Address}");
        var worker = await joining;

        Assert.Contains("--server takes the coordinator's --http-port", client.Errors);
        Assert.Contains("this is an HTTP port. Give the coordinator's --port", worker.Errors);
        Assert.Equal(2, worker.ExitCode);
    }

    [Fact]
    public async Task A_misspelt_name_gets_a_suggestion()
    {
        await _server.SubmitAsync(Sweeps.Brief("spelling"));

        var outcome = await _server.RunAsync("cancel", "speling");

        Assert.Equal(
            (2, "There is no sweep 'speling'. Did you mean 'spelling'?\n"), (outcome.ExitCode, outcome.Errors));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task A_waiting_client_may_start_before_the_coordinator_and_outlives_its_restart()
    {
        using var first = await Node.ServeAsync(_scratch["restarted"], threads: 0);
        string[] serve =
            ["serve", "--data", _scratch["restarted"], "--port", "0", "--http-port", $"{new Uri(first.Url).Port}"];
        first.Process.Kill();
        var impatient = await first.RunAsync("status");
        Assert.Equal(1, impatient.ExitCode);
        Assert.Contains("cannot be reached", impatient.Errors);

        using var waiter = first.Start("submit", _scratch.Write("patient.yaml", Sweeps.Brief("patient")), "--wait");
        await Wait.Until(() => waiter.Errors.Contains("cannot be reached"), "the client waits");
        using (await Node.StartAsync([.. serve, "--threads", "0"]))
            await Wait.Until(() => waiter.Errors.Contains("0 of 8 runs"), "the client follows", () => waiter.Errors);
        await Wait.Until(() => waiter.Errors.Contains("to come back"), "the client notices", () => waiter.Errors);
        using var last = await Node.StartAsync([.. serve, "--threads", "1"]);

        Assert.Contains("ienkf-q", (await waiter.ExitAsync()).Succeeded(), StringComparison.OrdinalIgnoreCase);
    }
}
