using System.Text.Json.Nodes;
using EnSweep.EndToEnd.Tests.Service;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Deploy.Kubernetes;

/// <summary>The Dockerfile's image, the laptop overlay and the Job on a real node. .ci/kubernetes runs this.</summary>
[Trait("Needs", "Kubelet")]
[Trait("Tier", "Slow")]
public sealed class KubeletTests(ControlPlane plane) : IClassFixture<ControlPlane>
{
    /// <summary>
    /// An emulated core takes half a minute for a run. Short runs leave the workers idle while a coordinator starts.
    /// </summary>
    private const string Sweep = """
        name: paper
        cycles: 130
        spinup: 20
        grid: {method: [ienkf-rand, ienkf-q], T: 2, inflation: [1.1, 1.15, 1.2, 1.25], seed: [1, 2, 3]}
        """;

    [Fact]
    public async Task The_Jobs_sweep_survives_deleted_pods_with_the_bits_of_a_local_run()
    {
        var disks = Guest.RequireDisks();
        await using var user = await plane.AddTenantAsync();
        plane.Site.Patience = TimeSpan.FromMinutes(15);
        await Guest.BootAsync(plane, disks);
        await user.AddVolumeAsync($$"""
            local: {path: /volume}, nodeAffinity: {required: {nodeSelectorTerms: [
              {matchExpressions: [{key: kubernetes.io/hostname, operator: In, values: [{{Guest.Name}}]}]}]} }
            """);
        await user.UntilAsync(
            async () => (await user.RunAsync("kubectl get nodes")).Contains(" Ready "), "the node is ready");

        await user.FollowAsync("Installing", except: ["docker", "kind"]);
        File.WriteAllText(user["k8s/job/sweep.yaml"], Sweep);
        await user.FollowAsync("Running a sweep", except: ["ensweep", "until"]);
        using var logs = user.Start(Manual.Steps("Running a sweep")[^1]);
        var first = Assert.Single(await UntilBusyAsync(user, 1));

        await user.RunAsync("kubectl scale deployment ensweep-worker --replicas 2");
        await UntilBusyAsync(user, 2);
        await DeleteAsync(user, first.Name());
        await UntilBusyAsync(user, 2);
        await DeleteAsync(user, Tenant.Coordinator);
        var workers = await UntilBusyAsync(user, 2);

        await user.UntilPodsAsync("client", 1, pod => pod.At("status.phase") == "Succeeded");
        var table = await user.RunAsync("ensweep run k8s/job/sweep.yaml --out local");
        Assert.Contains(table, (await logs.ExitAsync()).Succeeded());
        Assert.All(
            [.. await user.PodsAsync("worker"), .. await user.PodsAsync("coordinator")],
            pod => Assert.Equal("0", pod.At("status.containerStatuses.0.restartCount")));
        Assert.Equal(workers.Select(Objects.Uid), (await user.PodsAsync("worker")).Select(Objects.Uid));
        await FetchResultsAsync(user);
        var bits = await EnSweepProcess.BitsAsync(user["local"]);
        Assert.Equal(bits, await EnSweepProcess.BitsAsync(user["results/paper"]));
        Assert.Equal(bits, await EnSweepProcess.BitsAsync(user["paper"]));
        Assert.NotEmpty(Directory.GetFiles(user["results/paper/figures"], "*.png"));
    }

    /// <summary>The pod must end by itself, before Kubernetes would kill it, and log nothing but JSON.</summary>
    private static async Task DeleteAsync(Tenant user, string pod)
    {
        const string ExitCode = "{.status.containerStatuses[0].state.terminated.exitCode}";
        using var log = user.Start($"kubectl logs --follow {pod}");
        using var states = user.Start($"kubectl get pod {pod} --watch -o jsonpath='exit={ExitCode}{{\"\\n\"}}'");
        await Wait.Until(() => log.Output != "" && states.Output != "", "the pod is watched");

        await user.RunAsync($"kubectl delete pod {pod}");

        await Wait.Until(() => states.Output.Contains("exit=0"), "it has ended well", () => states.Output + log.Output);
        var lines = (await log.ExitAsync()).Succeeded();
        TestContext.Current.TestOutputHelper!.WriteLine(lines);
        Assert.All(lines.TrimEnd().Split('\n'), line => JsonNode.Parse(line));
    }

    private static async Task FetchResultsAsync(Tenant user)
    {
        var steps = Manual.Steps("Getting the results out");
        using var forward = user.Start(steps[0].TrimEnd('&'));
        await Wait.Until(() => forward.Output.Contains("Forwarding"), "the port is forwarded", () => forward.Errors);
        foreach (var step in steps[1..])
            await user.RunAsync(step);
    }

    /// <summary>Until so many workers are ready, and just they compute, each in one slot.</summary>
    private async Task<JsonNode[]> UntilBusyAsync(Tenant user, int count)
    {
        static bool IsReady(JsonNode pod) => pod.At("status.containerStatuses.0.ready") == "true";
        var coordinator = (await user.UntilPodsAsync("coordinator", 1, IsReady))[0].At("status.podIP");
        var workers = await user.UntilPodsAsync("worker", count, IsReady);
        using var http = Https.Client(user["keys"], plane.Site.Host.CreateHttpHandler());
        http.DefaultRequestHeaders.Host = "ensweep-coordinator";
        await user.UntilAsync(
            async () =>
            {
                var api = $"https://{coordinator}:7480/api/v1";
                var sweeps = JsonNode.Parse(await http.GetStringAsync($"{api}/sweeps"))!["sweeps"]!.AsArray();
                Assert.False(sweeps is [{ } sweep] && sweep.At("state") == "done", "Give the sweep more cycles.");
                return JsonNode.Parse(await http.GetStringAsync($"{api}/cluster"))!["nodes"]!.AsArray()
                    .Where(node => node!.At("role") == "worker" && (double)node!["cycles_per_second"]! > 0)
                    .Select(node => $"{node!.At("address")} {node!["busy_slots"]}/{node["slots"]}")
                    .ToHashSet()
                    .SetEquals(workers.Select(pod => $"{pod.At("status.podIP")}:7400 1/1"));
            },
            $"{count} workers compute");
        return workers;
    }
}
