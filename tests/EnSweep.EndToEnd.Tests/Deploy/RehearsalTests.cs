using System.Text.Json.Nodes;
using EnSweep.EndToEnd.Tests.Support;
using k8s.Models;

namespace EnSweep.EndToEnd.Tests.Deploy;

/// <summary>The laptop overlay and the Job, played on a <see cref="Stage"/> with the Dockerfile's build.</summary>
public sealed class RehearsalTests
{
    [Fact]
    public async Task The_Jobs_sweep_survives_scaling_and_a_moved_coordinator_with_the_bits_of_a_local_run()
    {
        using var network = new Network();
        Assert.All(["unshare", "setpriv", "chroot"], tool => Machine.Require(tool));
        var manifests = Manifests.Of("k8s/overlays/laptop", "k8s/job");
        var coordinators = manifests.One<V1StatefulSet>().Spec.Template;
        var workers = manifests.One<V1Deployment>().Spec.Template;
        var jobs = manifests.One<V1Job>().Spec.Template;

        using var scratch = new Scratch();
        var image = await Image.BuildAsync(scratch["image"]);
        string[] outside = [EnSweepProcess.CommandLine[0], Path.Combine(image.App, "ensweep.dll")];
        (await EnSweepProcess.RunProgramAsync([.. outside, "cluster", "keys", scratch["keys"]])).Succeeded();
        using var stage = new Stage(network, scratch, manifests, image, scratch["keys"]);
        await AssertConfinedAsync(stage, workers);

        // Kubernetes starts pods in any order, so the coordinator comes last.
        var job = stage.Start(jobs);
        var first = stage.Start(workers);
        await Wait.Until(
            () => job.Process.Errors.Contains("cannot be reached"), "the Job waits", () => job.Process.Errors);
        var coordinator = stage.Start(coordinators);
        stage.PointServiceAt(coordinator);
        await Task.WhenAll(coordinator.BecomeReadyAsync(), first.BecomeReadyAsync());
        await Wait.Until(() => job.Process.Errors.Contains("example: "), "the Job submits", () => job.Process.Errors);
        await UntilBusyAsync(coordinator, scratch["keys"], first);

        // 1 → 3 → 1, and the one that stays is not the one that began.
        var (second, third) = (stage.Start(workers), stage.Start(workers));
        await Task.WhenAll(second.BecomeReadyAsync(), third.BecomeReadyAsync());
        await UntilBusyAsync(coordinator, scratch["keys"], first, second, third);
        await Task.WhenAll(first.DeleteAsync(), second.DeleteAsync());
        await UntilBusyAsync(coordinator, scratch["keys"], third);

        await coordinator.DeleteAsync();
        network.Partition(coordinator.Host);   // a deleted pod's address does not even refuse
        stage.PointServiceAt(null);
        await Wait.Until(async () => !await third.IsReadyAsync(), "the worker misses the coordinator");
        Assert.True(await third.IsAliveAsync());
        var successor = stage.Start(coordinators);
        stage.PointServiceAt(successor);
        await Task.WhenAll(successor.BecomeReadyAsync(), third.BecomeReadyAsync());
        await UntilBusyAsync(successor, scratch["keys"], third);

        var sweep = scratch.Write("sweep.yaml", manifests.One<V1ConfigMap>().Data["sweep.yaml"]);
        var local = await EnSweepProcess.RunProgramAsync([.. outside, "run", sweep, "--out", scratch["local"]]);
        var table = (await job.Process.ExitAsync()).Succeeded();
        var results = Path.Combine(stage.Claim("data"), "example");
        Assert.Equal(await EnSweepProcess.BitsAsync(scratch["local"]), await EnSweepProcess.BitsAsync(results));
        Assert.Equal(local.Succeeded(), table);

        // The results come out through the API.
        var download = await stage.Start(jobs, [.. image.Entrypoint, "download", "example"]).Process.ExitAsync();
        Assert.Matches(@"(?s)runs\.parquet.*report\.html.*figures/.*\.png", download.Succeeded());
        Assert.All(successor.Process.Errors.TrimEnd().Split('\n'), line => JsonNode.Parse(line));
    }

    /// <summary>Otherwise the rehearsal would prove less than it claims.</summary>
    private static async Task AssertConfinedAsync(Stage stage, V1PodTemplateSpec template)
    {
        var look = await stage.Start(template, "sh", "-c", "id -u; touch /tmp/x /app/x /x").Process.ExitAsync();
        Assert.Equal("1654\n", look.Output);
        Assert.Equal(
            ["touch: cannot touch '/app/x': Read-only file system", "touch: cannot touch '/x': Read-only file system"],
            look.Errors.TrimEnd().Split('\n'));
    }

    /// <summary>Until just these workers are members, each busy in the one slot of its CPU limit.</summary>
    private static async Task UntilBusyAsync(Pod coordinator, string keys, params Pod[] workers)
    {
        using var http = Service.Https.Client(keys, coordinator.Host.CreateHttpHandler());
        await Wait.Until(
            async () =>
            {
                var cluster = JsonNode.Parse(await http.GetStringAsync("https://127.0.0.1:7480/api/v1/cluster"));
                Assert.True((int)cluster!["waiting_runs"]! > 0, "The sweep ended too soon. Give it more cycles.");
                return cluster["nodes"]!.AsArray()
                    .Where(node => (string?)node!["role"] == "worker")
                    .Select(node => $"{node!["address"]} {node["busy_slots"]}/{node["slots"]}")
                    .ToHashSet()
                    .SetEquals(workers.Select(worker => $"{worker.Host.Address}:7400 1/1"));
            },
            $"{workers.Length} workers are busy with the sweep",
            () => string.Join('\n', workers.Prepend(coordinator).Select(pod => pod.Process.Errors)));
    }
}
