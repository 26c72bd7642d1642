using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Replays;

/// <summary>All of one cycle.</summary>
/// <param name="Number">From 1, the spin-up included.</param>
/// <param name="Truth">At its end.</param>
/// <param name="Observations">Of that truth.</param>
internal sealed record ReplayedCycle(int Number, double[] Truth, double[] Observations)
{
    /// <summary>The mean. Null within a window, which is analysed at its end.</summary>
    public double[]? Analysis { get; set; }

    /// <summary>Within a window, that of its end. Null for the cycle in which the filter diverged.</summary>
    public CycleScore? Score { get; set; }

    public bool IsLost { get; set; }

    /// <summary>Null if the filter makes no estimate.</summary>
    public double? Q { get; set; }
}
