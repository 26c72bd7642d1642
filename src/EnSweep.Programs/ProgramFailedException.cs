namespace EnSweep.Programs;

/// <summary>A user's program broke down, and has been ended. The message quotes its standard error.</summary>
/// <param name="message">Fit to show as it is.</param>
/// <param name="wasSignalled">It was told to stop from outside, by SIGHUP, SIGINT or SIGTERM.</param>
internal sealed class ProgramFailedException(string message, bool wasSignalled = false) : Exception(message)
{
    public bool WasSignalled => wasSignalled;
}
