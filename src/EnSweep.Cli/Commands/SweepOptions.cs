using EnSweep.Experiments.Sweeps;

namespace EnSweep.Cli.Commands;

/// <summary>The SWEEP argument of run, plan and submit, and the flags that override its file.</summary>
internal sealed class SweepOptions
{
    private readonly Argument<string> _source = new("SWEEP")
    {
        HelpName = "SWEEP",
        Description = $"A sweep file, - for stdin, or a built-in sweep: {string.Join(", ", BuiltInSweeps.Names)}",
    };

    private readonly Option<string> _cycles =
        new("--cycles") { HelpName = "N", Description = "Cycles to average, in place of the file's" };

    private readonly Option<string> _spinup =
        new("--spinup") { HelpName = "N", Description = "Cycles to discard first, in place of the file's" };

    private readonly Option<string> _tuning = new("--tuning")
    {
        HelpName = "exhaustive|race",
        Description = "Run every inflation to the end, or drop those that are plainly losing",
    };

    public SweepOptions(Command command)
    {
        _source.CompletionSources.Add([.. BuiltInSweeps.Names]);
        command.Add(_source);
        command.Add(_cycles);
        command.Add(_spinup);
        command.Add(_tuning);
    }

    public Sweep Load(ParseResult parsed)
    {
        T Flag<T>(Option<string> option, Domain<T> domain, T otherwise) =>
            parsed.GetValue(option) is not { } text ? otherwise
            : domain.TryParse(text) is T value ? value
            : throw new BadInputException($"{option.Name} cannot be {Wording.Quote(text)}. Give {domain.Expected}.");

        var sweep = SweepFiles.Load(parsed.GetRequiredValue(_source));
        Warnings.Print(SweepWarnings.OnKeys(sweep));
        return sweep with
        {
            Cycles = Flag(_cycles, SweepReader.Cycles, sweep.Cycles),
            Spinup = Flag(_spinup, SweepReader.Spinup, sweep.Spinup),
            Tuning = Enum.Parse<TuningMode>(
                Flag(_tuning, SweepReader.Tuning, sweep.Tuning.ToString()), ignoreCase: true),
        };
    }
}
