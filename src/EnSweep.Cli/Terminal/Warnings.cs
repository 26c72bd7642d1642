namespace EnSweep.Cli.Terminal;

internal static class Warnings
{
    /// <summary>Prints each warning on stderr, and skips nulls.</summary>
    public static void Print(params IEnumerable<string?> warnings)
    {
        foreach (var warning in warnings.OfType<string>())
            Console.Error.WriteLine($"warning: {warning}");
    }
}
