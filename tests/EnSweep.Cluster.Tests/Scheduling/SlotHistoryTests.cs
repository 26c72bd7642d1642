using EnSweep.Cluster.Coordination;
using EnSweep.Cluster.Scheduling;
using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Tests.Scheduling;

public sealed class SlotHistoryTests
{
    private readonly SlotHistory _slotHistory = new();
    private readonly NodeState _node = new(new Offer("id", "host:1", Slots: 2, 0, []), _ => { });
    private int _second;

    [Fact]
    public void A_run_keeps_its_slot_when_its_neighbour_ends_and_one_that_waits_in_line_has_none()
    {
        var (first, second, third) = (Lease("a"), Lease("b"), Lease("c"));

        Hold(10, first, second, third);
        Hold(10, second, third);
        Hold(10);

        Assert.Equal(["0 a 0-10", "0 c 10-20", "1 b 0-20"], Intervals());
    }

    [Fact]
    public void Short_runs_of_one_sweep_merge_and_a_long_one_stands_alone()
    {
        foreach (var (sweep, seconds) in ((string, int)[])[("a", 1), ("a", 2), ("a", 9), ("a", 1), ("b", 1), ("b", 1)])
            Hold(seconds, Lease(sweep));
        Hold(1);

        Assert.Equal(["0 a 0-3", "0 a 3-12", "0 a 12-13", "0 b 13-15"], Intervals());
    }

    [Fact]
    public void A_node_that_is_lost_keeps_its_past()
    {
        Hold(7, Lease("a"));

        _slotHistory.Sample([], DateTime.UnixEpoch.AddSeconds(7));
        _slotHistory.Sample([], DateTime.UnixEpoch.AddSeconds(8));

        Assert.Equal(["0 a 0-7"], Intervals());
    }

    [Fact]
    public void The_oldest_intervals_are_forgotten()
    {
        for (var i = 0; i < SlotHistory.MaxEnded + 3; i++)
            Hold(1, Lease($"{i}"));
        Hold(1);

        Assert.Equal((SlotHistory.MaxEnded, "3"), (_slotHistory.Intervals.Count, _slotHistory.Intervals[0].Sweep));
    }

    private static int SecondOf(DateTime time) => (int)(time - DateTime.UnixEpoch).TotalSeconds;

    private Lease Lease(string sweep) => new(new Ticket(0, sweep, "run", 1, 100), _node, 0);

    private void Hold(int seconds, params Lease[] leases)
    {
        _node.Leases.Clear();
        _node.Leases.AddRange(leases);
        for (var i = 0; i < seconds; i++)
            _slotHistory.Sample([_node], DateTime.UnixEpoch.AddSeconds(_second++));
    }

    private IEnumerable<string> Intervals() => _slotHistory.Intervals
        .OrderBy(interval => (interval.Slot, interval.From))
        .Select(interval => $"{interval.Slot} {interval.Sweep} {SecondOf(interval.From)}-{SecondOf(interval.To)}");
}
