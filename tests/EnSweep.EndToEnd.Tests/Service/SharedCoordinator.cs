using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Service;

/// <summary>One coordinator, with a compute thread, for all the tests of a class. Each names its own sweeps.</summary>
public sealed class SharedCoordinator : IAsyncLifetime
{
    internal Scratch Scratch { get; } = new();

    internal Node Node { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Node = await Node.ServeAsync(Scratch["data"], threads: 1);

    public ValueTask DisposeAsync()
    {
        Node?.Dispose();
        Scratch.Dispose();
        return ValueTask.CompletedTask;
    }
}
