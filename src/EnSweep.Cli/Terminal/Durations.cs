namespace EnSweep.Cli.Terminal;

internal static class Durations
{
    /// <summary>Rounds an estimate, as in <c>40 s</c>, <c>12 min</c>, <c>3.5 h</c> or <c>4.2 days</c>.</summary>
    public static string Describe(double seconds) => seconds switch
    {
        < 100 => $"{Math.Ceiling(seconds)} s",
        < 100 * 60 => $"{seconds / 60:0} min",
        < 48 * 3600 => $"{seconds / 3600:0.0} h",
        _ => $"{seconds / 86400:N1} days",
    };
}
