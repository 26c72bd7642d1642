namespace EnSweep.Filters;

/// <summary>A number that a model or a user's method declares, and that a sweep may set under <c>params</c>.</summary>
/// <param name="Name">Letters, digits and underscores.</param>
/// <param name="Default">Its value unless one is given.</param>
public sealed record DeclaredParameter(string Name, double Default)
{
    internal const int MaxPerProgram = 32;

    internal const string NameRule = "Use up to 64 ASCII letters, digits and '_', starting with a letter";

    internal static bool IsName(string name) => name is [var first, ..] && name.Length <= 64
        && char.IsAsciiLetter(first) && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');
}
