namespace EnSweep.Experiments.Replays;

/// <summary>The members' mean and standard deviation of an estimated parameter, after an analysis.</summary>
public readonly record struct ParameterEstimate(long Cycle, double Mean, double Spread);

/// <summary>An estimated parameter through time.</summary>
/// <param name="Name">As the model declares it.</param>
/// <param name="Truth">Its true value; null if that is not known.</param>
/// <param name="Estimates">A bounded selection of the cycles.</param>
public sealed record ParameterTrack(string Name, double? Truth, IReadOnlyList<ParameterEstimate> Estimates);
