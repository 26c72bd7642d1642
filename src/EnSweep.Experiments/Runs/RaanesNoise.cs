using System.Collections.Concurrent;

namespace EnSweep.Experiments.Runs;

/// <summary>The noise of the IEnKF-Q paper's Figure 2: C = exp(−d²/30) + 0.1δ, for distances d on a ring.</summary>
internal static class RaanesNoise
{
    private const int SizesKept = 4;

    private static readonly ConcurrentDictionary<int, Covariance> Factorised = new();

    public static Covariance Of(int size)
    {
        if (Factorised.Count > SizesKept)
            Factorised.Clear();
        return Factorised.GetOrAdd(size, Build);
    }

    /// <summary>
    /// A short ring cuts off the Gaussian's tails, which can make it indefinite. C is circulant, so its eigenvalues
    /// are the cosine transform of a row; from n = 40 the cut is far smaller than the 0.1 on the diagonal.
    /// </summary>
    public static bool IsDefinite(int size) => size >= 40 || Enumerable.Range(0, size).All(wave =>
        Enumerable.Range(0, size).Sum(offset => Entry(offset, size) * double.CosPi(2.0 * wave * offset / size)) > 0);

    private static Covariance Build(int size)
    {
        var matrix = new double[size, size];
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
                matrix[i, j] = Entry(Math.Abs(i - j), size);
        }

        return Covariance.FromMatrix(matrix);
    }

    // Math.Exp may differ in its last bit between systems; rounding keeps the runs' bits the same on all of them.
    private static double Entry(int offset, int size)
    {
        double distance = Math.Min(offset, size - offset);
        return Math.Round(Math.Exp(-distance * distance / 30), 12) + (offset == 0 ? 0.1 : 0);
    }
}
