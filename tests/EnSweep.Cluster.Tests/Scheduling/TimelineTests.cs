using EnSweep.Cluster.Coordination;
using EnSweep.Cluster.Scheduling;
using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Tests.Scheduling;

public sealed class TimelineTests
{
    private readonly Timeline _timeline = new();
    private readonly NodeState _node = new(new Offer("id", "host:1", Slots: 2, 0, []), _ => { });
    private int _second;

    [Fact]
    public void A_run_keeps_its_slot_when_its_neighbour_ends_and_one_that_waits_in_line_has_none()
    {
        var (first, second, third) = (Lease("a"), Lease("b"), Lease("c"));

        Hold(10, first, second, third);
        Hold(10, second, third);
        Hold(10);

        Assert.Equal(["0 a 0-10", "0 c 10-20", "1 b 0-20"], Stints());
    }

    [Fact]
    public void Short_runs_of_one_sweep_merge_and_a_long_one_stands_alone()
    {
        foreach (var (sweep, seconds) in ((string, int)[])[("a", 1), ("a", 2), ("a", 9), ("a", 1), ("b", 1), ("b", 1)])
            Hold(seconds, Lease(sweep));
        Hold(1);

        Assert.Equal(["0 a 0-3", "0 a 3-12", "0 a 12-13", "0 b 13-15"], Stints());
    }

    [Fact]
    public void A_node_that_is_lost_keeps_its_past()
    {
        Hold(7, Lease("a"));

        _timeline.Look([], DateTime.UnixEpoch.AddSeconds(7));
        _timeline.Look([], DateTime.UnixEpoch.AddSeconds(8));

        Assert.Equal(["0 a 0-7"], Stints());
    }

    [Fact]
    public void The_oldest_stints_are_forgotten()
    {
        for (var i = 0; i < Timeline.MostEnded + 3; i++)
            Hold(1, Lease($"{i}"));
        Hold(1);

        Assert.Equal((Timeline.MostEnded, "3"), (_timeline.Stints.Count, _timeline.Stints[0].Sweep));
    }

    private static int SecondOf(DateTime time) => (int)(time - DateTime.UnixEpoch).TotalSeconds;

    private Lease Lease(string sweep) => new(new Ticket(0, sweep, "run", 1, 100), _node, 0);

    private void Hold(int seconds, params Lease[] leases)
    {
        _node.Leases.Clear();
        _node.Leases.AddRange(leases);
        for (var i = 0; i < seconds; i++)
            _timeline.Look([_node], DateTime.UnixEpoch.AddSeconds(_second++));
    }

    private IEnumerable<string> Stints() => _timeline.Stints.OrderBy(stint => (stint.Slot, stint.From))
        .Select(stint => $"{stint.Slot} {stint.Sweep} {SecondOf(stint.From)}-{SecondOf(stint.To)}");
}
