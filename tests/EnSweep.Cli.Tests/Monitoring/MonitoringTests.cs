using System.Text.Json.Nodes;
using EnSweep.Cli.Monitoring;
using EnSweep.Cluster;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cli.Tests.Monitoring;

public sealed class MonitoringTests
{
    private const string Unruly = "two\nlines \"quoted\" \u001b[2J";

    [Fact]
    public void A_text_event_is_one_line_that_cannot_drive_a_terminal() =>
        Assert.Matches(
            @"\A\d{4}-\d\d-\d\dT[\d:.]{12}Z warning two lines ""quoted""  \[2J no room\r?\n\z",
            Logged(LogLevel.Warning, asJson: false));

    [Fact]
    public void A_json_event_is_one_line_that_keeps_its_text()
    {
        var line = JsonNode.Parse(Assert.Single(Logged(LogLevel.Error, asJson: true).TrimEnd().Split('\n')))!;

        Assert.Equal(
            ["error", "Source", Unruly, "System.IO.IOException: no room"],
            "level source message exception".Split(' ').Select(field => (string?)line[field]));
    }

    [Fact]
    public void An_event_below_the_level_is_left_out() => Assert.Empty(Logged(LogLevel.Debug, asJson: false));

    [Fact]
    public void A_cancelled_sweep_does_not_count_as_waiting()
    {
        SweepStatus[] sweeps =
        [
            new("a", "", SweepState.Running) { Total = 10, Done = 2, Running = 3 },
            new("b", "", SweepState.Cancelled) { Total = 100 },
        ];

        Assert.Contains("\nensweep_waiting_runs 5\n", Metrics.OfCluster(new(sweeps, [])));
    }

    [Fact]
    public void Metrics_escape_their_labels_and_omit_what_is_not_known()
    {
        var text = Metrics.OfCluster(new(
            [new("a", "", SweepState.Waiting)], [new("x\"\\\n:1", ["worker"], "up", Reachable: false, 2, 1, 0.5, [])]));

        Assert.Contains("# TYPE ensweep_node_up gauge\n" + """ensweep_node_up{node="x\"\\\n:1"} 0""", text);
        Assert.DoesNotContain("ensweep_sweep_remaining_seconds{", text);
    }

    private static string Logged(LogLevel level, bool asJson)
    {
        using var output = new StringWriter();
        using var log = new LineLog(output, asJson, LogLevel.Information);
        var failure = new IOException("no room");
        log.CreateLogger("Source").Log(level, default, Unruly, failure, (text, _) => text);
        return output.ToString();
    }
}
