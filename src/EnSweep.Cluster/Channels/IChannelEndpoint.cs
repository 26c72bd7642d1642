namespace EnSweep.Cluster.Channels;

/// <summary>
/// One end of a channel. The channel fetches a message only when it has room, so the endpoint decides what is queued
/// and what is dropped.
/// </summary>
internal interface IChannelEndpoint
{
    /// <summary>The channel sets this. Call it when <see cref="Next"/> may have a new message.</summary>
    Action Wake { set; }

    /// <summary>The next message to send, or null.</summary>
    IMessage? Next();

    /// <summary>Called after each piece of the message has been sent.</summary>
    void Moved(IMessage message)
    {
    }

    void Take(IMessage message);
}
