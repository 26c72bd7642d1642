using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Lanes;

/// <summary>
/// What stands at either end of a lane, which joins a node to the coordinator. The lane fetches a message only when
/// it has room, so the end decides what waits, and what is not worth keeping.
/// </summary>
internal interface ILaneEnd
{
    /// <summary>Set by the lane. Call it when <see cref="Next"/> may have something new.</summary>
    Action Wake { set; }

    /// <summary>Null if nothing waits.</summary>
    IMessage? Next();

    /// <summary>Another piece of this message has left.</summary>
    void Moved(IMessage message)
    {
    }

    void Take(IMessage message);
}
