using System.Text;
using EnSweep.Experiments.Sweeps;

namespace EnSweep.Cli.Client;

/// <summary>The routes of the HTTP API, as methods.</summary>
internal sealed class ApiClient(Connection connection)
{
    private static readonly TimeSpan ShortTimeout = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LongTimeout = TimeSpan.FromMinutes(30);

    public CancellationToken Stop => connection.Stop;

    public async Task<SweepReply> SubmitAsync(Sweep sweep) =>
        connection.Parse<SweepReply>(
            await connection.SendAsync(HttpMethod.Post, "sweeps", LongTimeout, SweepBody.Write(sweep)));

    public Task<SweepList> SweepsAsync() => GetAsync<SweepList>("sweeps");

    public Task<SweepReply> SweepAsync(string name) => GetAsync<SweepReply>(PathOf(name));

    public Task<SweepReply> CancelAsync(string name) => PostAsync<SweepReply>($"{PathOf(name)}/cancel");

    public Task<FileList> FilesAsync(string name) => GetAsync<FileList>($"{PathOf(name)}/files");

    public Task<FileList> PublishAsync(string name) => PostAsync<FileList>($"{PathOf(name)}/publish");

    public Task<byte[]> FileAsync(string name, string path) => connection.SendAsync(
        HttpMethod.Get,
        $"{PathOf(name)}/files/{string.Join('/', path.Split('/').Select(Uri.EscapeDataString))}",
        LongTimeout);

    public async Task<string> TableAsync(string name) =>
        Encoding.UTF8.GetString(await connection.SendAsync(HttpMethod.Get, $"{PathOf(name)}/table", LongTimeout));

    public Task<ClusterReply> ClusterAsync() => GetAsync<ClusterReply>("cluster");

    public Task<ShardList> ShardsAsync() => GetAsync<ShardList>("cluster/shards");

    /// <summary>Removes the node at HOST:PORT. The action is <c>leave</c> or <c>down</c>.</summary>
    public Task RemoveAsync(string node, string action) =>
        connection.SendAsync(HttpMethod.Post, $"cluster/nodes/{Uri.EscapeDataString(node)}/{action}", ShortTimeout);

    private static string PathOf(string sweep) => PlainName.IsValid(sweep)
        ? $"sweeps/{Uri.EscapeDataString(sweep)}"
        : throw new BadInputException($"{Wording.Quote(sweep)} is not a sweep's name. 'ensweep status' lists them.");

    private async Task<T> GetAsync<T>(string path)
        where T : class => connection.Parse<T>(await connection.SendAsync(HttpMethod.Get, path, ShortTimeout));

    private async Task<T> PostAsync<T>(string path)
        where T : class => connection.Parse<T>(await connection.SendAsync(HttpMethod.Post, path, LongTimeout));
}
