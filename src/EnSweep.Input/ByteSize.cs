using System.Globalization;

namespace EnSweep.Input;

/// <summary>Amounts of memory, as people type and read them. Every unit is a power of 1,024, as in Slurm.</summary>
public static partial class ByteSize
{
    private const double Megabyte = 1 << 20, Gigabyte = 1 << 30;

    public static Domain<long> Domain { get; } =
        new("a size with its unit, from 1M up, such as 768M or 4G", text => Parse(text));

    public static string Describe(long bytes) =>
        bytes < Gigabyte ? $"{Math.Ceiling(bytes / Megabyte):N0} MB" : $"{bytes / Gigabyte:N1} GB";

    private static long? Parse(string text)
    {
        if (Size().Match(text.ToUpperInvariant()) is not { Success: true, Groups: [_, var number, var unit] })
            return null;
        var bytes = double.Parse(number.Value, CultureInfo.InvariantCulture)
            * Math.Pow(1024, 1 + "KMGT".IndexOf(unit.Value[0]));
        return bytes is >= Megabyte and < 1L << 60 ? (long)bytes : null;
    }

    [GeneratedRegex(@"\A([0-9]+(?:\.[0-9]+)?) ?([KMGT])I?B?\z")]
    private static partial Regex Size();
}
