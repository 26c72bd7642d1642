using System.Globalization;

namespace EnSweep.Experiments.Input;

/// <summary>Reads a square matrix of comma-separated numbers.</summary>
internal static class NoiseFile
{
    public static NoiseMatrix Read(string path)
    {
        var rows = TextFile.ReadAll(path, 32 << 20).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var values = rows.SelectMany(row => row.Split(',')).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture));
        return new NoiseMatrix(rows.Length, [.. values]);
    }
}
