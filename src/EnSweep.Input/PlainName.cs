namespace EnSweep.Input;

/// <summary>Names of sweeps, figures and models: they become file names and parts of URLs on any system.</summary>
public static partial class PlainName
{
    public const string Rule =
        "Use up to 64 letters, digits, spaces, '.', '_', '+' and '-', starting with a letter or digit";

    public static bool IsValid(string name) => Shape().IsMatch(name) && !WindowsDevice().IsMatch(name);

    [GeneratedRegex(@"\A[\p{L}\p{Nd}][\p{L}\p{M}\p{Nd} ._+-]{0,63}(?<![ .])\z")]
    private static partial Regex Shape();

    [GeneratedRegex(@"\A(con|prn|aux|nul|com\d|lpt\d)(\.|\z)", RegexOptions.IgnoreCase)]
    private static partial Regex WindowsDevice();
}
