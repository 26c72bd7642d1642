using EnSweep.Programs.Processes;
using EnSweep.Programs.Protocol;

namespace EnSweep.Programs;

/// <summary>
/// One running copy of a user's program. Whatever goes wrong ends it, and becomes a
/// <see cref="ProgramFailedException"/>. One thread talks to it; any thread may dispose of it.
/// </summary>
internal sealed class RunningProgram : IDisposable
{
    private const int NotWaiting = -1;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    /// <summary>For a program that is ending by itself: it may be writing a stack trace, or its own files.</summary>
    private static readonly TimeSpan TimeToExit = TimeSpan.FromSeconds(2);

    private readonly ProgramCommand _command;
    private readonly IChildProcess _child;
    private readonly StreamTail _errors;
    private readonly Timer _watchdog;
    private readonly Lock _gate = new();
    private TimeSpan _patience;
    private double _cpuSecondsOfStart;
    private long _ticksWaited = NotWaiting;
    private volatile bool _isOurTurn;
    private volatile string? _whyKilled;

    public RunningProgram(ProgramCommand command)
    {
        _command = command;
        _child = IChildProcess.Start(command.CommandLine, ProgramCommand.Variables());
        _errors = new StreamTail(_child.Errors);
        (Requests, Answers) = (new MessageWriter(_child.Input), new MessageReader(_child.Output));
        _watchdog = new Timer(_ => Watch(), null, Tick, Tick);
    }

    public bool IsRunning => _child.ExitCode is null;

    public MessageWriter Requests { get; }

    public MessageReader Answers { get; }

    /// <summary>Whom it served last, and so whose covariances it holds.</summary>
    public object? Client { get; set; }

    /// <summary>The CPU time since its greeting. Its start serves many runs, and so is charged to none.</summary>
    public double CpuSeconds => field = Math.Max(field, _child.CpuSeconds - _cpuSecondsOfStart);

    public Greeting ReadGreeting()
    {
        var greeting = Within(_command.StartTimeout, _ => Greeting.Read(Answers, _command.Role));
        _cpuSecondsOfStart = _child.CpuSeconds;
        return greeting;
    }

    /// <summary>Runs one exchange of messages, within the time that the program has for an answer.</summary>
    public T Converse<T>(Func<RunningProgram, T> exchange) => Within(_command.Timeout, exchange);

    /// <summary>Does what the program asked for in an exchange. That time is not counted against it.</summary>
    public T Meanwhile<T>(Func<T> work)
    {
        _isOurTurn = true;
        var result = work();
        _isOurTurn = false;
        return result;
    }

    /// <summary>Ends the program for a reason that completes "the model ..." or "the method ...".</summary>
    public ProgramFailedException Fail(string cause, bool wasSignalled = false)
    {
        _child.Kill();
        var errors = _errors.ReadToEnd();
        Dispose();
        var quote = errors.Length == 0 ? "Its stderr is empty." : $"Its stderr:\n{errors}";
        return new ProgramFailedException($"The {_command.Program} {cause} {quote}", wasSignalled);
    }

    /// <summary>An idle program sees its input end, and may tidy up. A busy one is killed at once.</summary>
    public void Dispose()
    {
        _whyKilled ??= "was stopped, as ensweep is shutting down.";
        _watchdog.Dispose();
        if (Volatile.Read(ref _ticksWaited) == NotWaiting)
        {
            _child.Input.Dispose();
            AwaitExit();
        }

        _child.Dispose();
    }

    private static bool IsBreakdown(Exception e) => e is IOException or InvalidDataException or ObjectDisposedException;

    private ProgramFailedException Explain(Exception breakdown)
    {
        if (breakdown is InvalidDataException)
            return Fail(breakdown.Message);
        var exitCode = AwaitExit();
        if (_whyKilled is { } cause)
            return Fail(cause);
        return (exitCode - 128) switch
        {
            null => Fail("closed its stdin or stdout."),
            > 0 and < 32 and var signal =>
                Fail($"was killed by signal {signal}.", wasSignalled: signal is 1 or 2 or 15),
            _ => Fail($"ended with exit code {exitCode}."),
        };
    }

    private int? AwaitExit()
    {
        SpinWait.SpinUntil(() => !IsRunning, TimeToExit);
        return _child.ExitCode;
    }

    private T Within<T>(TimeSpan patience, Func<RunningProgram, T> exchange)
    {
        StartWaiting(patience);
        try
        {
            var result = exchange(this);
            StopWaiting();
            return result;
        }
        catch (Exception e) when (IsBreakdown(e) && !_isOurTurn)
        {
            throw Explain(e);
        }
        catch
        {
            // The program is in the middle of an exchange that nobody will finish.
            Dispose();
            throw;
        }
    }

    private void StartWaiting(TimeSpan patience)
    {
        lock (_gate)
            (_patience, _ticksWaited) = (patience, 0);
    }

    private void StopWaiting()
    {
        lock (_gate)
            _ticksWaited = NotWaiting;
    }

    /// <summary>
    /// Counts ticks and reads no clock, so that Ctrl-Z or a laptop's sleep does not look like a hang.
    /// </summary>
    private void Watch()
    {
        lock (_gate)
        {
            if (_ticksWaited != NotWaiting && !_isOurTurn && Tick * _ticksWaited++ >= _patience)
            {
                _whyKilled ??=
                    $"gave no answer in {_patience.TotalSeconds} s. If it is only slow, raise --model-timeout.";
            }
        }

        // A dead program's children may hold its pipes open.
        if ((_whyKilled is not null && _ticksWaited != NotWaiting) || !IsRunning)
            _child.Kill();
    }
}
