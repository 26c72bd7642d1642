using EnSweep.Experiments.Twin;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Observing;

/// <summary>
/// Turns a cycle's standard normal draw into one of another distribution. The further numbers that this takes come
/// from a stream of their own, so the truth stays as it is.
/// </summary>
internal sealed class ErrorTails(ErrorDistribution distribution, long seed, int count)
{
    private readonly Matrix _more = new(2, count);

    public void Stretch(Vector draw, long cycle)
    {
        new RandomStream((ulong)seed, (ulong)RandomPurpose.ErrorTails, cycle).FillNormal(_more);
        for (var i = 0; i < count; i++)
            draw[i] = distribution.FromNormal(draw[i], _more[0, i], _more[1, i]);
    }
}
