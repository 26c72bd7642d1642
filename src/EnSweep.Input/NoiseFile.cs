using EnSweep.Input.Tables;

namespace EnSweep.Input;

/// <summary>Reads a square matrix, however it was saved.</summary>
internal static class NoiseFile
{
    /// <summary>Room for the largest matrix at full precision in UTF-16.</summary>
    private const int MostBytes = 64 << 20;

    public static NoiseMatrix Read(string path)
    {
        using var bytes = TextFile.OpenSeekable(path);
        if (bytes.Length > MostBytes)
            throw TooLarge(path);

        var source = new CsvSource(path, bytes);
        var size = source.Body().Where(row => !row.IsEmpty).Take(NoiseMatrix.MostRows + 1).Count();
        if (size > NoiseMatrix.MostRows)
            throw TooLarge(path);

        var table = new Table(source, new(size, $"there are {size} rows. Give a square matrix."), allowsMissing: false);
        return new NoiseMatrix(size, [.. table.Rows().SelectMany(row => row.Values)]);
    }

    private static BadInputException TooLarge(string path) => new(
        $"{path}: a noise matrix is limited to {NoiseMatrix.MostRows:N0} rows and {MostBytes >> 20} MB. "
        + "Use 'noise: identity'.");
}
