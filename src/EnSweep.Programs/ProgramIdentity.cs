using EnSweep.Filters;

namespace EnSweep.Programs;

/// <summary>What a user's program computes.</summary>
internal enum Role
{
    Model,
    Method,
}

/// <summary>A program as a sweep names it.</summary>
internal readonly record struct ProgramName(Role Role, string Name)
{
    /// <summary>The key of a sweep file that names it, and the flag that starts it.</summary>
    public string Key => Role == Role.Model ? "model" : "method";

    /// <summary>How to give it to a node.</summary>
    public string Flag => $"--{Key} {Name}=COMMAND";

    public override string ToString() => $"{Key} '{Name}'";
}

/// <summary>A program as a run needs it.</summary>
internal readonly record struct ProgramVersion(ProgramName Program, string Version);

/// <summary>A program that has computed results, and the hash of the command line that started it.</summary>
internal readonly record struct Origin(ProgramVersion Source, string Command);

/// <summary>What a program declares of itself: all that a coordinator needs to know of it.</summary>
/// <param name="Name">The name that sweep files use, in lower case.</param>
/// <param name="Version">Part of each run's identity.</param>
/// <param name="Size">A model's variables; 0 for a method.</param>
internal sealed record ProgramIdentity(string Name, string Version, int Size)
{
    public Role Role { get; init; }

    public IReadOnlyList<DeclaredParameter> Parameters { get; init; } = [];

    /// <summary>A hash of its command line, which may hold secrets and so never leaves the node.</summary>
    public string Command { get; init; } = "";

    /// <summary>How far apart in size a model's variables start; null if it states their scales.</summary>
    public double? Disparity { get; init; }

    /// <summary>Whether a model declares scales other than 1. Releases before 0.3.0 did not record this.</summary>
    public bool HasScales { get; init; }

    public ProgramVersion AsNeeded() => new(new(Role, Name), Version);

    public Origin AsOrigin() => new(AsNeeded(), Command);
}
