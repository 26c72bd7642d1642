using System.Collections;
using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;

namespace EnSweep.Programs.Processes;

/// <summary>
/// The command runs in a session of its own. A guard, which is a shell that waits on a pipe from this process, kills
/// that session when the pipe closes. The kernel closes it even after kill -9.
/// </summary>
internal sealed class UnixChild : IChildProcess
{
    // No system call signals a whole session. timeout and mpirun start new groups in it, which /proc shows.
    private const string Guard = """
        trap '' HUP INT TERM; exec >/dev/null 2>&1
        read session || exit; read _
        kill -9 "-$session"
        for file in /proc/[0-9]*/stat; do
            read -r line <"$file" && set -- ${line##*) } && [ "$4" = "$session" ] && kill -9 "-$3"
        done
        """;

    private readonly AnonymousPipeServerStream _guardPipe = new(PipeDirection.Out);
    private readonly AnonymousPipeServerStream _input = new(PipeDirection.Out);
    private readonly AnonymousPipeServerStream _output = new(PipeDirection.In);
    private readonly AnonymousPipeServerStream _errors = new(PipeDirection.In);
    private readonly Lock _gate = new();
    private readonly int _guard;
    private readonly int _command;
    private int? _exitCode;
    private bool _isKilled;

    public UnixChild(string command, IReadOnlyDictionary<string, string> environment)
    {
        var variables = Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
            .Select(entry => KeyValuePair.Create((string)entry.Key, (string)entry.Value!));
        try
        {
            _guard = Posix.SpawnShell(Guard, [_guardPipe.ClientSafePipeHandle], []);
            _command = Posix.SpawnShell(
                command,
                [_input.ClientSafePipeHandle, _output.ClientSafePipeHandle, _errors.ClientSafePipeHandle],
                environment.UnionBy(variables, pair => pair.Key).Select(pair => $"{pair.Key}={pair.Value}"));
            _guardPipe.Write(Encoding.ASCII.GetBytes($"{_command}\n"));
        }
        catch (Win32Exception)
        {
            ClosePipes();
            throw;
        }
        finally
        {
            foreach (var pipe in Pipes)
                pipe.DisposeLocalCopyOfClientHandle();
        }
    }

    public Stream Input => _input;

    public Stream Output => _output;

    public Stream Errors => _errors;

    public int? ExitCode
    {
        get
        {
            lock (_gate)
                return _exitCode ??= Posix.Reap(_command, wait: false);
        }
    }

    public double CpuSeconds => ExitCode is null ? ProcessTree.CpuSeconds(_command) : 0;

    private AnonymousPipeServerStream[] Pipes => [_guardPipe, _input, _output, _errors];

    public void Kill()
    {
        lock (_gate)
        {
            if (_isKilled)
                return;
            _isKilled = true;
            if (ExitCode is null)
                KillDescendants();
            Posix.KillGroup(_command);
            _guardPipe.Dispose();
            Posix.Reap(_guard, wait: true);
            _exitCode ??= Posix.Reap(_command, wait: true);
        }
    }

    public void Dispose()
    {
        Kill();
        ClosePipes();
    }

    /// <summary>Also kills the descendants that have left the session.</summary>
    private void KillDescendants()
    {
        try
        {
            using var process = Process.GetProcessById(_command);
            process.Kill(entireProcessTree: true);
        }
        catch (Exception e) when (e is ArgumentException or InvalidOperationException or AggregateException)
        {
            // It has just ended, or a descendant is another user's.
        }
    }

    private void ClosePipes()
    {
        foreach (var pipe in Pipes)
            pipe.Dispose();
    }
}
