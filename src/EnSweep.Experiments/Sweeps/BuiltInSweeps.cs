namespace EnSweep.Experiments.Sweeps;

/// <summary>The commented sweep files under BuiltIn/, which ship inside the assembly.</summary>
public static class BuiltInSweeps
{
    private const string Suffix = ".yaml";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(BuiltInSweeps).Assembly.GetManifestResourceNames()
            .Where(resource => resource.EndsWith(Suffix, StringComparison.Ordinal))
            .Select(resource => resource[..^Suffix.Length])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The file's text; null if no built-in sweep has that name.</summary>
    public static string? Find(string name)
    {
        using var stream = typeof(BuiltInSweeps).Assembly.GetManifestResourceStream(name.ToLowerInvariant() + Suffix);
        if (stream is null)
            return null;
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
