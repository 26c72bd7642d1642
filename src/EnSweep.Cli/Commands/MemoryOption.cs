namespace EnSweep.Cli.Commands;

/// <summary>The flag <c>--memory</c> of run, serve and worker.</summary>
internal sealed class MemoryOption(Command command)
{
    private readonly Setting<long> _memory = new(command, "--memory", "SIZE", ByteSize.Domain,
        "What the runs may take together, such as 4G (default: four fifths of the memory, or of its limit)");

    public long Read(ParseResult parsed) => _memory.Read(parsed, Allocation.Memory);
}
