namespace EnSweep.Input;

/// <summary>A line of a user's file, and a column if that is known.</summary>
public readonly record struct Place(string File, long Line, int? Column = null)
{
    public BadInputException Error(string causeAndCure) => new($"{this}: {causeAndCure}");

    public override string ToString() => Column is null ? $"{File}:{Line}" : $"{File}:{Line}:{Column}";
}
