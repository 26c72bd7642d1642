namespace EnSweep.Input.Tables;

/// <summary>The numbers and words that stand for a missing value in a column.</summary>
public sealed class MissingCodes(IReadOnlyCollection<string> codes)
{
    /// <summary>Fill values above this, such as NetCDF's 9.96921e36, are printed to varying lengths.</summary>
    private const double Huge = 1e19;

    private readonly double[] _numbers = [.. codes.Select(CellText.Number).OfType<double>()];

    public static MissingCodes None { get; } = new([]);

    public bool Has(string word) => codes.Contains(word);

    /// <summary>Compares by value, and also with the code rounded to single precision.</summary>
    public bool Has(double value)
    {
        foreach (var code in _numbers)
        {
            if (value == code || value == (float)code || (Math.Abs(code) > Huge && Math.Abs((value / code) - 1) < 1e-3))
                return true;
        }

        return false;
    }
}
