namespace EnSweep.Equations;

/// <summary>What a model's equations may ask for. docs/equations.md lists these.</summary>
internal static class EquationLimits
{
    /// <summary>Characters in one expression.</summary>
    public const int Length = 4000;

    /// <summary>Brackets within each other.</summary>
    public const int Brackets = 32;

    /// <summary>Operations that each take the result of the one before, as in a long sum.</summary>
    public const int Depth = 250;

    /// <summary>Distinct operations in a whole model.</summary>
    public const int Operations = 4000;

    /// <summary>Entries under one key, such as <c>rates</c>.</summary>
    public const int Names = 200;

    /// <summary>Sites by which an index may be shifted.</summary>
    public const int Reach = 32;

    /// <summary>Intermediate fields that are shifted or averaged, each of which needs an array.</summary>
    public const int StoredFields = 32;

    /// <summary>Variables in the state, and likewise observations.</summary>
    public const int StateSize = 1_000_000;

    /// <summary>Numbers in the work arrays of one member.</summary>
    public const int WorkSize = 1 << 24;

    public const int Substeps = 10_000;
    public const int SpinupSteps = 10_000_000;
}
