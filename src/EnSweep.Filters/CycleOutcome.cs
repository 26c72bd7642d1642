namespace EnSweep.Filters;

/// <summary>How an assimilation cycle went.</summary>
/// <param name="Iterations">The Gauss-Newton iterations made; 1 for the EnKFs.</param>
/// <param name="Diverged">
/// Whether values became non-finite or exceeded 1e100. The ensemble is then left as it was before the cycle.
/// </param>
public readonly record struct CycleOutcome(int Iterations, bool Diverged);
