using EnSweep.Numerics;

namespace EnSweep.Experiments.Twin;

/// <summary>Is told of each step of a twin experiment. The arguments are valid during the call only.</summary>
internal interface ITwinObserver
{
    void Started(Ensemble first);

    /// <summary>Called in each cycle, before the filter runs.</summary>
    void Observed(Vector truth, Vector observations);

    /// <summary>Called after each analysis: once a cycle, or at the end of a window.</summary>
    void Analysed(Filter filter, Ensemble analysis, CycleErrors score, bool isLost);
}
