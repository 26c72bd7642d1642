using System.Security.Cryptography.X509Certificates;

namespace EnSweep.EndToEnd.Tests.Service;

internal static class Https
{
    /// <summary>Like <c>curl --cacert ca.crt</c> with the token: it checks the chain and the host's name.</summary>
    public static HttpClient Client(string keys, SocketsHttpHandler? handler = null)
    {
        handler ??= new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.CertificateChainPolicy = Trusting(keys);
        var token = File.ReadAllText(Path.Combine(keys, "token")).Trim();
        return new HttpClient(handler) { DefaultRequestHeaders = { Authorization = new("Bearer", token) } };
    }

    public static X509ChainPolicy Trusting(string keys) => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { X509CertificateLoader.LoadCertificateFromFile(Path.Combine(keys, "ca.crt")) },
        RevocationMode = X509RevocationMode.NoCheck,
    };
}
