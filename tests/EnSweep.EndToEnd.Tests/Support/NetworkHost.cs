using System.ComponentModel;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EnSweep.EndToEnd.Tests.Support;

/// <summary>One host of a <see cref="Network"/>.</summary>
internal sealed record NetworkHost(string Namespace, string Address)
{
    /// <summary>Put before a command line to run it here. The program keeps the process id, for signals.</summary>
    public IReadOnlyList<string> Launcher => ["ip", "netns", "exec", Namespace];

    /// <summary>For an <see cref="HttpClient"/> whose requests, to numeric addresses, start at this host.</summary>
    public SocketsHttpHandler CreateHttpHandler() => new()
    {
        UseProxy = false,
        ConnectCallback = async (context, cancellation) =>
        {
            // A socket belongs to the namespace of the thread that made it. That thread is then thrown away.
            var socket = await Task.Factory.StartNew(
                EnterAndOpenSocket, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            try
            {
                var target = context.DnsEndPoint;
                await socket.ConnectAsync(IPAddress.Parse(target.Host), target.Port, cancellation);
                return new NetworkStream(socket, ownsSocket: true);
            }
            catch
            {
                socket.Dispose();
                throw;
            }
        },
    };

    private Socket EnterAndOpenSocket()
    {
        using var space = File.OpenHandle($"/run/netns/{Namespace}", share: FileShare.ReadWrite);
        return SetNamespace(space, 0) == 0
            ? new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
            : throw new Win32Exception();
    }

    [DllImport("libc", EntryPoint = "setns", SetLastError = true)]
    private static extern int SetNamespace(SafeFileHandle space, int type);
}
