using MathNet.Numerics.Distributions;

namespace EnSweep.Experiments.Scoring;

/// <summary>
/// Where the truth falls among the members. For weighted particles that is by their weights, and for a method without
/// members by the Gaussian that it stands for.
/// </summary>
/// <param name="members">m; null for a method without members.</param>
internal sealed class RankHistogram(int? members)
{
    private const int MostBars = 51, GaussianBars = 20, MostRanks = 1001;

    /// <summary>A rank is the number of members below the truth. Past m = 1000, neighbours share a count.</summary>
    public double[] Counts { get; } = new double[Math.Min(members + 1 ?? GaussianBars, MostRanks)];

    public void Add(Ensemble ensemble, ReadOnlySpan<double> weights, ReadOnlySpan<double> truth)
    {
        for (var i = 0; i < truth.Length; i++)
        {
            var below = members is not null ? ShareBelow(ensemble.Row(i), weights, truth[i])
                : GaussianBelow(ensemble.Row(i), truth[i]);
            Counts[Math.Clamp((int)(below * Counts.Length), 0, Counts.Length - 1)]++;
        }
    }

    /// <summary>Each bar's count over that of a flat histogram. Many ranks share a bar.</summary>
    public double[] Heights()
    {
        var (flat, bars) = (Counts.Average(), Math.Min(Counts.Length, MostBars));
        return flat == 0 ? [] : [.. Counts.Index()
            .GroupBy(rank => rank.Index * bars / Counts.Length, (_, ranks) => ranks.Average(rank => rank.Item) / flat)];
    }

    private static double ShareBelow(ReadOnlySpan<double> members, ReadOnlySpan<double> weights, double truth)
    {
        var below = 0.0;
        for (var j = 0; j < members.Length; j++)
            below += (members[j] < truth ? 1 : members[j] == truth ? 0.5 : 0) * (weights.IsEmpty ? 1 : weights[j]);
        return weights.IsEmpty ? below / members.Length : below;
    }

    private static double GaussianBelow(ReadOnlySpan<double> members, double truth)
    {
        double mean = 0, squares = 0;
        foreach (var value in members)
            mean += value / members.Length;
        foreach (var value in members)
            squares += (value - mean) * (value - mean);
        return squares > 0 ? Normal.CDF(mean, Math.Sqrt(squares / (members.Length - 1)), truth)
            : ShareBelow(members, [], truth);
    }
}
