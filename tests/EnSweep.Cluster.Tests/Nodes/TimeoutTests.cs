using Akka.Remote;
using EnSweep.Cluster.Tests.Support;

namespace EnSweep.Cluster.Tests.Nodes;

public sealed class TimeoutTests : IAsyncDisposable
{
    private readonly TestCluster _cluster = new();

    public ValueTask DisposeAsync() => _cluster.DisposeAsync();

    [Fact]
    public async Task Akka_gets_each_part_of_the_failover_time_from_the_record()
    {
        var timeouts = new Timeouts
        {
            TimerResolution = TimeSpan.FromMilliseconds(50),
            HeartbeatInterval = TimeSpan.FromMilliseconds(700),
            HeartbeatPause = TimeSpan.FromSeconds(20),
            ReachabilityInterval = TimeSpan.FromMilliseconds(300),
            DowningGrace = TimeSpan.FromSeconds(5),
        };

        var node = (await _cluster.ServeAsync(new() { Threads = 0, Timeouts = timeouts })).Incarnation!;

        var (system, cluster) = (node.System.Settings.Config, node.Cluster.Settings);
        Assert.Equal(typeof(DeadlineFailureDetector), Type.GetType(cluster.FailureDetectorImplementationClass));
        TimeSpan[] times =
        [
            system.GetTimeSpan("akka.scheduler.tick-duration"),
            cluster.HeartbeatInterval,
            cluster.FailureDetectorConfig.GetTimeSpan("acceptable-heartbeat-pause"),
            cluster.UnreachableNodesReaperInterval,
            system.GetTimeSpan("ensweep.downing-grace"),
            timeouts.Failover,
        ];
        Assert.Equal([50, 700, 20_000, 300, 5000, 26_100], times.Select(time => time.TotalMilliseconds));
    }
}
