namespace EnSweep.Input;

/// <summary>A line of a user's file.</summary>
public readonly record struct Place(string File, long Line)
{
    public BadInputException Error(string causeAndCure) => new($"{this}: {causeAndCure}");

    public override string ToString() => $"{File}:{Line}";
}
