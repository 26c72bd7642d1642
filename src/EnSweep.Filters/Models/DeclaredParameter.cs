namespace EnSweep.Filters;

/// <summary>A number that a model or a user's method declares, and that a sweep may set under <c>params</c>.</summary>
internal sealed record DeclaredParameter(string Name, double Default)
{
    public const int MostOfAProgram = 32;

    public const string NameRule = "Use up to 64 ASCII letters, digits and '_', starting with a letter";

    public static bool IsName(string name) => name is [var first, ..] && name.Length <= 64
        && char.IsAsciiLetter(first) && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');
}
