using System.Runtime.InteropServices;

namespace EnSweep.Cli;

/// <summary>
/// SIGTERM and Ctrl+C ask a command to stop, and only a second Ctrl+C ends it by force. SIGTERM often comes twice:
/// GNU timeout sends it to the process and then to its group.
/// </summary>
internal static class Signals
{
    private static readonly CancellationTokenSource Stop = new();

    /// <summary>These are kept until the process ends, so that a late signal cannot change its exit code.</summary>
    private static readonly List<PosixSignalRegistration> Registrations = [];

    private static int _interrupts;

    /// <returns>A token that the first signal cancels.</returns>
    public static CancellationToken Listen()
    {
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle));
        return Stop.Token;
    }

    private static void Handle(PosixSignalContext context)
    {
        context.Cancel = context.Signal == PosixSignal.SIGTERM || Interlocked.Increment(ref _interrupts) == 1;
        _ = Stop.CancelAsync();
    }
}
