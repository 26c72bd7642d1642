namespace EnSweep.Programs;

/// <summary>What an external model declares of itself: all that a coordinator needs to know of it.</summary>
/// <param name="Name">The name that sweep files use, in lower case.</param>
/// <param name="Version">Part of each run's identity.</param>
/// <param name="Size">State variables.</param>
internal sealed record ProgramIdentity(string Name, string Version, int Size);
