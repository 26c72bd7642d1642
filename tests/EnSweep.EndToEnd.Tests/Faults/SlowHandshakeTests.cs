using System.Net;
using System.Net.Sockets;

namespace EnSweep.EndToEnd.Tests.Faults;

public sealed class SlowHandshakeTests : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(7);

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task Worker_whose_every_handshake_takes_seven_seconds_joins_and_nobody_drops_out()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs a second loopback address.");
        await _rig.StartAsync();
        await _rig.AddBusyWorkerAsync();
        var port = Rig.FreePort();
        using var door = new TcpListener(IPAddress.Parse("127.0.0.2"), port);
        door.Start();
        _ = RelayAllAsync(door, port);

        var slow = await _rig.AddUnreachableWorkerAsync(port);

        await _rig.UntilNextCheckpointAsync(slow);
        await _rig.UntilNextCheckpointAsync(slow);
        await _rig.FinishWithUndisturbedBitsAsync();
        _rig.AssertNobodyDroppedOut();
    }

    /// <summary>Until the listener is disposed of.</summary>
    private static async Task RelayAllAsync(TcpListener door, int port)
    {
        while (true)
            _ = RelayLateAsync(await door.AcceptTcpClientAsync(), port);
    }

    private static async Task RelayLateAsync(TcpClient caller, int port)
    {
        using (caller)
        {
            await Task.Delay(Delay);
            using var worker = new TcpClient();
            await worker.ConnectAsync(IPAddress.Loopback, port);
            var (outer, inner) = (caller.GetStream(), worker.GetStream());
            await Task.WhenAny(outer.CopyToAsync(inner), inner.CopyToAsync(outer));
        }
    }
}
