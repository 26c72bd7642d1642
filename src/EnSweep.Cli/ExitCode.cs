namespace EnSweep.Cli;

internal static class ExitCode
{
    /// <summary>A diverged run is a result, so it ends with this too.</summary>
    public const int Done = 0;

    public const int Failure = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}
