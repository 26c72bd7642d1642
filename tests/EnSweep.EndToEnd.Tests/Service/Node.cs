using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Service;

/// <summary>A running <c>serve</c> or <c>worker</c> on loopback, at the addresses that its log gives.</summary>
internal sealed partial class Node : IDisposable
{
    private readonly string[] _keys;

    private Node(EnSweepProcess process, string? keys)
    {
        Process = process;
        Address = ListeningLine().Match(process.Errors).Groups[1].Value;
        Url = ServingLine().Match(process.Errors).Groups[1].Value;
        Http = keys is null ? new HttpClient(new SocketsHttpHandler { UseProxy = false }) : Https.Client(keys);
        (Http.BaseAddress, Http.Timeout) = (new Uri(Url), Wait.Patience);
        _keys = keys is null ? [] : ["--keys", keys];
    }

    public EnSweepProcess Process { get; }

    /// <summary>HOST:PORT in the cluster.</summary>
    public string Address { get; }

    public string Url { get; }

    public HttpClient Http { get; }

    /// <summary>A coordinator on free ports.</summary>
    public static Task<Node> ServeAsync(string data, int threads, string? keys = null) =>
        StartAsync(["serve", "--data", data, "--port", "0", "--http-port", "0", "--threads", $"{threads}"], keys);

    public static Task<Node> StartAsync(string[] arguments, string? keys = null) =>
        WatchAsync(EnSweepProcess.Start(keys is null ? arguments : [.. arguments, "--keys", keys]), keys);

    /// <summary>Takes the process over, and waits until it serves.</summary>
    public static async Task<Node> WatchAsync(EnSweepProcess process, string? keys = null)
    {
        try
        {
            await Wait.Until(() => process.HasExited || ServingLine().IsMatch(process.Errors), "the node serves");
            Assert.False(process.HasExited, process.Errors);
            return new Node(process, keys);
        }
        catch
        {
            process.Dispose();
            throw;
        }
    }

    /// <summary>Starts a one-thread worker for this coordinator.</summary>
    public Task<Node> AddWorkerAsync() =>
        StartAsync(["worker", "--join", Address, "--threads", "1", "--http-port", "0"], _keys.LastOrDefault());

    /// <summary>Starts a client command against this coordinator.</summary>
    public EnSweepProcess Start(params string[] arguments) =>
        EnSweepProcess.Start([.. arguments, "--server", Url, .. _keys]);

    public Task<Outcome> RunAsync(params string[] arguments) =>
        InProcess.RunAsync([.. arguments, "--server", Url, .. _keys]);

    public async Task<JsonNode> GetAsync(string route) => JsonNode.Parse(await Http.GetStringAsync($"api/v1/{route}"))!;

    public async Task SubmitAsync(string yaml)
    {
        using var response = await Http.PostAsync("api/v1/sweeps", new StringContent(yaml));
        Assert.True(response.IsSuccessStatusCode, await response.Content.ReadAsStringAsync());
    }

    public Task UntilAsync(string route, Func<JsonNode, bool> condition) =>
        Wait.Until(async () => condition(await GetAsync(route)), $"{route} is as expected", () => Process.Errors);

    public Task UntilStateAsync(string sweep, string state) =>
        UntilAsync($"sweeps/{Uri.EscapeDataString(sweep)}", reply => (string?)reply["state"] == state);

    public Task UntilReadyAsync() => Wait.Until(
        async () => (await Http.GetAsync("readyz")).IsSuccessStatusCode, "the node is ready", () => Process.Errors);

    public void Dispose()
    {
        Http.Dispose();
        Process.Dispose();
    }

    [GeneratedRegex(@"listens on (\S+:\d+)")]
    private static partial Regex ListeningLine();

    [GeneratedRegex(@"Serving (https?://[\d.]+:\d+)")]
    private static partial Regex ServingLine();
}
