namespace EnSweep.Cli.Terminal;

internal static class Warnings
{
    /// <summary>Prints those that are not null on stderr.</summary>
    public static void Print(params IEnumerable<string?> warnings)
    {
        foreach (var warning in warnings.OfType<string>())
            Console.Error.WriteLine($"warning: {warning}");
    }
}
