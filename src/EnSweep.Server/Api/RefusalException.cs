namespace EnSweep.Server.Api;

/// <summary>Ends a request with this status, and the message as its <see cref="ErrorReply"/>.</summary>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    public int Status => status;
}
