using EnSweep.Experiments.Twin;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Observing;

/// <summary>
/// Chooses p of N things, each with the chance p/N, in rising order. A choice depends only on the seed and the cycle,
/// and its time does not grow with N. It is valid until the next.
/// </summary>
internal sealed class SiteDraw(long seed, int among, int count)
{
    private readonly int[] _chosen = new int[count];
    private readonly bool[] _isChosen = new bool[among];

    /// <summary>Every set of p is equally likely, by Floyd's algorithm (Bentley and Floyd 1987).</summary>
    public ReadOnlySpan<int> Scattered(long cycle)
    {
        var random = StreamOf(cycle);
        for (var k = 0; k < count; k++)
        {
            var last = among - count + k;
            var drawn = Below(last + 1, ref random);
            _chosen[k] = _isChosen[drawn] ? last : drawn;
            _isChosen[_chosen[k]] = true;
        }

        foreach (var site in _chosen)
            _isChosen[site] = false;
        Array.Sort(_chosen);
        return _chosen;
    }

    /// <summary>The k-th is ⌊(k·N + offset)/p⌋, with a random offset below N.</summary>
    public ReadOnlySpan<int> EvenlySpaced(long cycle)
    {
        var random = StreamOf(cycle);
        var offset = Below(among, ref random);
        for (var k = 0; k < count; k++)
            _chosen[k] = (int)((((long)k * among) + offset) / count);
        return _chosen;
    }

    private static int Below(int end, ref RandomStream random) =>
        (int)Math.BigMul(random.NextSeed(), (ulong)end, out _);

    private RandomStream StreamOf(long cycle) => new((ulong)seed, (ulong)RandomPurpose.Network, cycle);
}
