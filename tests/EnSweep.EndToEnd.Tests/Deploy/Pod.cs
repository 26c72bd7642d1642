using System.Diagnostics;
using System.Net;
using EnSweep.EndToEnd.Tests.Support;
using k8s.Models;

namespace EnSweep.EndToEnd.Tests.Deploy;

/// <summary>A pod of a <see cref="Stage"/>, with what a kubelet does to one: probes and a graceful end.</summary>
internal sealed class Pod(V1PodSpec spec, NetworkHost host, EnSweepProcess process, HttpClient kubelet)
{
    public NetworkHost Host => host;

    public EnSweepProcess Process => process;

    private V1Container Container => spec.Containers[0];

    public Task<bool> IsAliveAsync() => PassesAsync(Container.LivenessProbe);

    public Task<bool> IsReadyAsync() => PassesAsync(Container.ReadinessProbe);

    public async Task BecomeReadyAsync()
    {
        await Wait.Until(() => PassesAsync(Container.StartupProbe), $"{Container.Name} starts", () => process.Errors);
        await Wait.Until(IsReadyAsync, $"the {Container.Name} is ready", () => process.Errors);
        Assert.True(await IsAliveAsync());
    }

    /// <summary>The pod must end by itself before Kubernetes would kill it.</summary>
    public async Task DeleteAsync()
    {
        var clock = Stopwatch.StartNew();
        process.Signal("TERM");
        (await process.ExitAsync()).Succeeded();
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, spec.TerminationGracePeriodSeconds!.Value);
    }

    private async Task<bool> PassesAsync(V1Probe probe)
    {
        Assert.False(process.HasExited, $"The {Container.Name} has exited.\n{process.Errors}");
        var port = Container.Ports.Single(each => each.Name == probe.HttpGet.Port.Value).ContainerPort;
        try
        {
            using var response =
                await kubelet.GetAsync($"{probe.HttpGet.Scheme}://{host.Address}:{port}{probe.HttpGet.Path}");
            return response.StatusCode == HttpStatusCode.OK;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
