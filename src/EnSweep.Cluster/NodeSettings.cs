using System.Security.Cryptography.X509Certificates;
using EnSweep.Experiments;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace EnSweep.Cluster;

/// <summary>The keys for mutual TLS. A peer is checked against the authority, not by its host name.</summary>
/// <param name="Certificate">This node's certificate with its private key, for client and server use.</param>
/// <param name="Authority">The certificate that signed every node's.</param>
public sealed record NodeKeys(X509Certificate2 Certificate, X509Certificate2 Authority);

/// <summary>A node's options. Any address but loopback needs <see cref="Keys"/> or <see cref="Insecure"/>.</summary>
public sealed record NodeSettings
{
    /// <summary>The name or address by which other nodes reach this one.</summary>
    public string Host { get; init; } = "127.0.0.1";

    /// <summary>The address to listen on, where that is not <see cref="Host"/>.</summary>
    public string? BindHost { get; init; }

    /// <summary>Zero picks a free port.</summary>
    public int Port { get; init; }

    /// <summary>Compute threads. A coordinator may have none.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The bytes that its runs may take together. The default respects a container's limit.</summary>
    public long Memory { get; init; } = ShareForRuns(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    public NodeKeys? Keys { get; init; }

    /// <summary>Allows a network address without <see cref="Keys"/>.</summary>
    public bool Insecure { get; init; }

    internal Timeouts Timeouts { get; init; } = new();

    public ProgramCatalog Programs { get; init; } = ProgramCatalog.Empty;

    /// <summary>Receives the node's events and Akka's own log.</summary>
    public ILoggerFactory Logging { get; init; } = NullLoggerFactory.Instance;

    /// <summary>The release that this node declares. A coordinator admits only workers of its own.</summary>
    public string Engine { get; init; } = EngineInfo.Version;

    /// <summary>The <see cref="Memory"/> of a process that may use this many bytes in all.</summary>
    public static long ShareForRuns(long bytes) => bytes / 5 * 4;
}
