namespace EnSweep.Cli;

internal static class ExitCode
{
    /// <summary>A sweep with diverged runs also ends with this code, since a divergence is a result.</summary>
    public const int Done = 0;

    public const int Failure = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}
