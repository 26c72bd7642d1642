using EnSweep.Server;

namespace EnSweep.Cli.Nodes;

/// <summary>Finds out whether <c>--join</c> names the HTTP port, where a worker would try to join for ever.</summary>
internal static class JoinCheck
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(4);

    /// <summary>Ends only by an error or a cancellation. It sends no request if the worker joins promptly.</summary>
    /// <exception cref="BadInputException">A web server answers at the address.</exception>
    public static async Task WatchAsync(WorkerNode node, string address, NodeConfiguration plan, CancellationToken stop)
    {
        bool? isWeb = null;
        while (isWeb is null)
        {
            await Task.Delay(Interval, stop);
            isWeb = node.IsReady ? false : await IsWebServerAsync(address, plan.Settings.Keys, stop);
        }

        if (isWeb.Value)
        {
            throw new BadInputException(
                $"--join {address}: this is an HTTP port. Give the coordinator's --port ({Hosts.ClusterPort} by "
                + $"default), not its --http-port ({Hosts.HttpPort}).");
        }

        await Task.Delay(Timeout.Infinite, stop);
    }

    /// <returns>Whether a web server answers, or null while nothing listens there.</returns>
    private static async Task<bool?> IsWebServerAsync(string address, NodeKeys? keys, CancellationToken stop)
    {
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false };
        handler.SslOptions.RemoteCertificateValidationCallback =
            (_, shown, _, _) => shown?.GetCertHashString() == keys?.Certificate.GetCertHashString();
        using var http = new HttpClient(handler) { Timeout = Interval };
        try
        {
            var url = new Uri($"{(keys is null ? "http" : "https")}://{address}/healthz");
            using var response = await http.GetAsync(url, HttpCompletionOption.ResponseHeadersRead, stop);
            return true;
        }
        catch (HttpRequestException e)
        {
            return e.HttpRequestError is HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError
                ? null
                : false;
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            return null;
        }
    }
}
