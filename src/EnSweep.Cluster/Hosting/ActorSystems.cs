using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cluster.Hosting;

/// <summary>Makes a node's actor system from akka.conf and the node's settings.</summary>
internal static class ActorSystems
{
    private const string Name = "ensweep";

    private static readonly string NoNetwork = $"""
        akka.remote.enabled-transports = [akka.remote.closed]
        akka.remote.closed.transport-class = "{typeof(ClosedTransport).FullName}, EnSweep.Cluster"
        akka.remote.closed.applied-adapters = []
        """;

    public static Address AddressOf(NodeSettings settings, string host, int port) =>
        new(settings.Keys is null ? "akka.tcp" : "akka.ssl.tcp", Name, host, port);

    /// <param name="settings">The node's.</param>
    /// <param name="role">One of <see cref="Actors.Roles"/>.</param>
    /// <param name="port">To listen on: zero for any, null for none.</param>
    public static ActorSystem Create(NodeSettings settings, string role, int? port)
    {
        var log = settings.Logging.CreateLogger("Akka");
        var config = ConfigurationFactory.ParseString($"""
                {Shared()}
                {(port is null ? NoNetwork : Network(settings, port.Value))}
                akka.cluster.roles = [{role}]
                akka.loglevel = {(log.IsEnabled(LogLevel.Debug) ? "INFO" : "ERROR")}
                """)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config), new AkkaLog.Destination(log));
        if (settings.Keys is { } keys)
        {
            setup = setup.And(new DotNettySslSetup(
                keys.Certificate,
                suppressValidation: false,
                requireMutualAuthentication: true,
                (certificate, _, _, _, _) => certificate is not null && IsSignedBy(keys.Authority, certificate)));
        }

        return ActorSystem.Create(Name, setup);
    }

    private static string Shared()
    {
        using var reader = new StreamReader(typeof(ActorSystems).Assembly.GetManifestResourceStream("akka.conf")!);
        return reader.ReadToEnd();
    }

    private static string Network(NodeSettings settings, int port) => $$"""
        akka.remote.dot-netty.tcp {
          hostname = "{{Endpoints.Host(settings.BindHost ?? settings.Host).Trim('[', ']')}}"
          public-hostname = "{{Endpoints.Host(settings.Host).Trim('[', ']')}}"
          port = {{port}}
          enable-ssl = {{(settings.Keys is null ? "off" : "on")}}
        }
        """;

    /// <summary>Trusts the cluster's authority alone, and fetches nothing.</summary>
    private static bool IsSignedBy(X509Certificate2 authority, X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate);
    }
}
