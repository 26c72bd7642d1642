using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Authentication;
using System.Text.Json;
using EnSweep.Server;
using EnSweep.Server.Security;

namespace EnSweep.Cli.Client;

/// <summary>The coordinator is unreachable or cannot serve now. The same request may work later.</summary>
internal sealed class CoordinatorUnavailableException(string message) : Exception(message);

/// <summary>Sends HTTP requests to one coordinator, and turns each failure into a message for the user.</summary>
internal sealed class Connection : IDisposable
{
    private static readonly string PortAdvice =
        $"--server takes the coordinator's --http-port ({Hosts.HttpPort} by default), "
        + $"not the --port that workers join ({Hosts.ClusterPort}).";

    private readonly Uri _server;
    private readonly HttpClient _http;

    public Connection(Uri server, KeyFolder? keys, CancellationToken stop)
    {
        _server = server;
        Stop = stop;
        var handler = new SocketsHttpHandler
        {
            ConnectTimeout = TimeSpan.FromSeconds(10),
            AllowAutoRedirect = false,
            UseProxy = !server.IsLoopback,
        };
        _http = new HttpClient(handler) { BaseAddress = new Uri(server, $"{Contract.Root}/") };
        _http.Timeout = Timeout.InfiniteTimeSpan;

        // The token is sent only over HTTPS.
        if (keys is not null && server.Scheme == Uri.UriSchemeHttps)
        {
            // The authority has signed nothing but this cluster's certificate, so the host's name need not match.
            handler.SslOptions.CertificateChainPolicy = keys.TrustOnlyOurAuthority();
            handler.SslOptions.RemoteCertificateValidationCallback =
                (_, _, _, errors) => errors is SslPolicyErrors.None or SslPolicyErrors.RemoteCertificateNameMismatch;
            _http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", keys.ReadToken());
        }
    }

    /// <summary>Is cancelled by Ctrl+C or SIGTERM, and ends every request.</summary>
    public CancellationToken Stop { get; }

    private string Name => _server.AbsoluteUri.TrimEnd('/');

    /// <returns>The body of a successful reply.</returns>
    /// <exception cref="BadInputException">The server refused the request, or is not the coordinator.</exception>
    /// <exception cref="CoordinatorUnavailableException">It may be worth trying again.</exception>
    public async Task<byte[]> SendAsync(HttpMethod method, string path, TimeSpan timeout, byte[]? json = null)
    {
        using var request = new HttpRequestMessage(method, path);
        if (json is not null)
        {
            request.Content = new ByteArrayContent(json) { Headers = { ContentType = new("application/json") } };

            // Without this, an early refusal could look like a broken connection.
            request.Headers.ExpectContinue = true;
        }

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(Stop);
        deadline.CancelAfter(timeout);
        try
        {
            using var response = await _http.SendAsync(request, deadline.Token);
            var body = await response.Content.ReadAsByteArrayAsync(deadline.Token);
            return response.IsSuccessStatusCode ? body : throw ErrorFor((int)response.StatusCode, body);
        }
        catch (HttpRequestException e)
        {
            throw ErrorFor(e);
        }
        catch (OperationCanceledException) when (!Stop.IsCancellationRequested)
        {
            throw new CoordinatorUnavailableException(
                $"{Name} does not answer. Check --server, and the network. {PortAdvice}");
        }
    }

    public T Parse<T>(byte[] body)
        where T : class => TryParse<T>(body) ?? throw NotEnSweep();

    public void Dispose() => _http.Dispose();

    private static T? TryParse<T>(byte[] body)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(body, Contract.Json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private Exception ErrorFor(int status, byte[] body) => (status, TryParse<ErrorReply>(body)?.Error) switch
    {
        (502 or 503 or 504, var message) => new CoordinatorUnavailableException(message ?? $"{Name} is not available."),
        (_, null) => NotEnSweep(),
        ( >= 500, var message) => new InvalidOperationException($"{Name} failed: {message}"),
        (_, var message) => new BadInputException(message),
    };

    private Exception ErrorFor(HttpRequestException failure) => failure switch
    {
        { InnerException: AuthenticationException } => new BadInputException(
            $"{Name} did not prove to be your cluster. Give --keys DIR with its {KeyFolder.AuthorityFile}, "
            + $"or use http:// if it runs without keys. {PortAdvice}"),
        { HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError } =>
            new CoordinatorUnavailableException(
                $"{Name} cannot be reached ({failure.GetBaseException().Message}). "
                + "Start 'ensweep serve', or check --server."),
        _ => new CoordinatorUnavailableException(_server.Scheme == Uri.UriSchemeHttp
            ? $"{Name} broke off the connection. If the coordinator has keys, give --keys DIR and use https://. "
                + PortAdvice
            : $"{Name} broke off the connection. {PortAdvice}"),
    };

    private BadInputException NotEnSweep() =>
        new($"{Name} does not answer like a coordinator. Give --server the URL that 'ensweep serve' logs. "
            + PortAdvice);
}
