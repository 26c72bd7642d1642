using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Twin;

/// <summary>Looks on at a twin experiment. What it is shown is valid for the call alone.</summary>
internal interface ITwinWatcher
{
    void Started(Ensemble first);

    /// <summary>Once a cycle, before the filter's turn.</summary>
    void Observed(Vector truth, Vector observations);

    /// <summary>Once a cycle, or at the end of a window that is analysed at once.</summary>
    void Analysed(Filter filter, Ensemble analysis, CycleScore score, bool isLost);
}
