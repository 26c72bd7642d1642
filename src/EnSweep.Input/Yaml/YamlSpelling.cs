using System.Globalization;
using System.Text;

namespace EnSweep.Input.Yaml;

/// <summary>Spells values so that readers of YAML 1.1, such as PyYAML and libyaml, and of 1.2 agree on them.</summary>
public static class YamlSpelling
{
    private static readonly string[] Reserved = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];

    public static string Of(object value) => value switch
    {
        double.PositiveInfinity => ".inf",

        // YAML 1.1 takes 1e-05 for text: a number needs a point.
        double number when Domain.Format(number) is var text && !text.Contains('.') => text.Replace("e", ".0e"),
        string text when !IsBareWord(text) => $"\"{string.Concat(text.EnumerateRunes().Select(Escaped))}\"",
        _ => Domain.Format(value),
    };

    /// <summary>What starts with a digit may be a number, a date or a time.</summary>
    private static bool IsBareWord(string text) => text is [var first, ..] && char.IsAsciiLetter(first)
        && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.')
        && !Reserved.Contains(text, StringComparer.OrdinalIgnoreCase);

    private static string Escaped(Rune rune) => rune.Value switch
    {
        '"' or '\\' => $"\\{rune}",
        >= ' ' and <= '~' => $"{rune}",
        > char.MaxValue => $"\\U{rune.Value:X8}",
        _ when Rune.IsControl(rune) || Rune.IsSeparator(rune) || Rune.GetUnicodeCategory(rune)
            is UnicodeCategory.Format or UnicodeCategory.OtherNotAssigned => $"\\u{rune.Value:X4}",
        _ => $"{rune}",
    };
}
