using EnSweep.Filters;

namespace EnSweep.Programs;

/// <summary>
/// A model that a program computes, for one thread. It outlives the program, which it starts as needed.
/// </summary>
/// <param name="command">Starts the program.</param>
/// <param name="declared">What the program said when the node started. Results are filed under that.</param>
internal sealed class ExternalModel(ProgramCommand command, Greeting declared) : IModel, IDisposable
{
    private readonly Lock _gate = new();
    private RunningProgram? _program;
    private bool _isDisposed;
    private double[] _sent = [];
    private double[] _received = [];

    public int Size => declared.InitialState.Length;

    public LoadedModel Load()
    {
        if (_program is not { IsRunning: true })
            Restart();
        var observations = declared.ObservedSites.Length > 0 ? new OwnObservations(this, declared.ObservedSites) : null;
        return new LoadedModel(this, [.. declared.InitialState], observations);
    }

    public void Advance(Ensemble ensemble, int steps)
    {
        if (steps > 0)
            Exchange(new Request(ensemble.Members, steps), ensemble, ensemble);
    }

    public void Observe(Ensemble states, Ensemble observed) =>
        Exchange(Request.Observe(states.Members), states, observed);

    /// <summary>Any thread may call this, also while an exchange hangs.</summary>
    public void Dispose()
    {
        lock (_gate)
            _isDisposed = true;
        _program?.Dispose();
    }

    private static Span<double> Room(ref double[] buffer, Ensemble ensemble)
    {
        var length = ensemble.Variables * ensemble.Members;
        if (buffer.Length < length)
            buffer = new double[length];
        return buffer.AsSpan(0, length);
    }

    /// <summary>An ensemble keeps a variable's values together, and the protocol a member's.</summary>
    private void Exchange(Request request, Ensemble from, Ensemble to)
    {
        var sent = Room(ref _sent, from);
        var received = Room(ref _received, to);
        for (var variable = 0; variable < from.Variables; variable++)
        {
            var row = from.Row(variable);
            for (var member = 0; member < row.Length; member++)
                sent[(member * from.Variables) + variable] = row[member];
        }

        Ask(request, sent, received);
        for (var variable = 0; variable < to.Variables; variable++)
        {
            var row = to.Row(variable);
            for (var member = 0; member < row.Length; member++)
                row[member] = received[(member * to.Variables) + variable];
        }
    }

    private void Ask(Request request, ReadOnlySpan<double> states, Span<double> results)
    {
        try
        {
            (_program ?? Restart()).Exchange(request, states, results);
        }
        catch (ProgramFailedException e) when (e.WasSignalled)
        {
            // systemd and Slurm signal every process of a job. That is no fault of the model, and ensweep still
            // needs it to reach a checkpoint.
            Restart().Exchange(request, states, results);
        }
    }

    private RunningProgram Restart()
    {
        _program?.Dispose();
        RunningProgram program;
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            _program = program = new RunningProgram(command);
        }

        return Change(program.ReadGreeting()) is { } change ? throw program.Fail(change) : program;
    }

    private string? Change(Greeting now)
    {
        if (now.Version != declared.Version || now.InitialState.Length != Size)
        {
            return $"now declares version '{now.Version}' with {now.InitialState.Length} variables, but had "
                + $"'{declared.Version}' with {Size} when ensweep started. Start ensweep again.";
        }

        return now.InitialState.SequenceEqual(declared.InitialState)
            && now.ObservedSites.SequenceEqual(declared.ObservedSites)
            ? null
            : "declares another initial state or other observations at each start, "
                + "so its runs would not be comparable. Seed its random numbers.";
    }
}
