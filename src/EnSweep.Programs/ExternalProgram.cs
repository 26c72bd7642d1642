using EnSweep.Programs.Protocol;

namespace EnSweep.Programs;

/// <summary>One thread's copy of a user's program. It starts a new process whenever the last has ended.</summary>
/// <param name="command">Starts the program.</param>
/// <param name="declared">What the program said when the node started. Results are stored under that version.</param>
public sealed class ExternalProgram(ProgramCommand command, Greeting declared) : IDisposable
{
    private readonly Lock _gate = new();
    private RunningProgram? _running;
    private double _cpuSecondsOfEarlierProcesses;
    private bool _isDisposed;

    public Greeting Declared => declared;

    public double CpuSeconds => _cpuSecondsOfEarlierProcesses + (_running?.CpuSeconds ?? 0);

    internal RunningProgram Start() => _running is { IsRunning: true } running ? running : Restart();

    /// <inheritdoc cref="RunningProgram.Exchange"/>
    internal T Exchange<T>(Func<RunningProgram, T> exchange)
    {
        try
        {
            return (_running ?? Restart()).Exchange(exchange);
        }
        catch (ProgramFailedException e) when (e.WasSignalled)
        {
            // systemd and Slurm signal every process of a job. That is no fault of the program, and ensweep still
            // needs it to reach a checkpoint.
            return Restart().Exchange(exchange);
        }
    }

    /// <summary>Any thread may call this, also while an exchange hangs.</summary>
    public void Dispose()
    {
        lock (_gate)
            _isDisposed = true;
        _running?.Dispose();
    }

    private RunningProgram Restart()
    {
        _cpuSecondsOfEarlierProcesses = CpuSeconds;
        _running?.Dispose();
        RunningProgram program;
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            _running = program = new RunningProgram(command);
        }

        return DescribeChange(program.ReadGreeting()) is { } change ? throw program.Fail(change) : program;
    }

    private string? DescribeChange(Greeting now)
    {
        static string Size(Greeting greeting) =>
            greeting.InitialState is [] ? "" : $" with {greeting.InitialState.Length} variables";

        if (now.Version != declared.Version || Size(now) != Size(declared))
        {
            return $"now declares version '{now.Version}'{Size(now)}, but had "
                + $"'{declared.Version}'{Size(declared)} when ensweep started. Start ensweep again.";
        }

        return now.IsSameAs(declared)
            ? null
            : "declares another initial state, or other observations, parameters, coordinates or scales, at each "
                + "start, so its runs would not be comparable. Seed its random numbers.";
    }
}
