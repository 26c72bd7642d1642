using System.Reflection;
using System.Runtime.Serialization;
using System.Text;
using Akka.Actor;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Serialization;
using EnSweep.Cluster.Tests.Support;
using EnSweep.Cluster.Wire;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Twin;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Cluster.Tests.Wire;

/// <summary>The serializers of a running node.</summary>
public sealed class WireFormatTests : IAsyncLifetime
{
    private const string TicketJson = """{"id":7,"sweep":"s","run_id":"ab","attempt":2,"stop_at":900}""";
    private const string ProgressJson =
        """{"attempt":2,"cycles":500,"cpu_seconds":0.1,"trace":[0.30000000000000004],"node":"h:1"}""";

    private static readonly Ticket Ticket = new(7, "s", "ab", 2, 900);
    private static readonly Progress Progress = new(2, 500, 0.1, [0.1 + 0.2], "h:1");
    private static readonly RunStatistics Statistics = new(1, null, 2, 3, 4, 5) { Crps = 6, Lost = 0.5 };

    private static readonly ProgramIdentity Program =
        new("own", "v", 8) { Parameters = [new("u", 0.9)], Command = "ab", Disparity = 1 };

    private static readonly Dictionary<string, (IMessage Message, string Body)> Examples = new()
    {
        ["knock/1"] = (new Knock("n", "h:1", "1.0.0"), """{"node":"n","address":"h:1","engine":"1.0.0"}"""),
        ["refused/1"] = (new Refused("why"), """{"reason":"why"}"""),
        ["welcome/1"] = (new Welcome(), "{}"),
        ["rejoin/1"] = (new Rejoin(), "{}"),
        ["dismissed/1"] = (new Dismissed(), "{}"),
        ["recall/1"] = (new Recall("x", Ticket), $$"""{"shard":"x","ticket":{{TicketJson}}}"""),
        ["acknowledge/1"] = (new Acknowledge("x", Ticket), $$"""{"shard":"x","ticket":{{TicketJson}}}"""),
        ["heartbeat/2"] = (
            new Heartbeat(new("n", "h:1", "x", 4, [Program]), [new(Ticket, 500)], 12, true),
            $$"""
            {"offer":{"node":"n","address":"h:1","shard":"x","slots":4,
            "programs":[{"name":"own","version":"v","size":8,"role":"Model",
            "parameters":[{"name":"u","default":0.9}],"command":"ab","disparity":1}]},
            "holdings":[{"ticket":{{TicketJson}},"cycles":500}],"cycles":12,"is_leaving":true}
            """),
        ["report/2"] = (
            new Report("n", Ticket, true, null, new(Progress, AttemptStatus.Completed, null, Statistics)),
            $$$"""
            {"node":"n","ticket":{{{TicketJson}}},"is_final":true,"checkpoint":null,
            "ending":{"progress":{{{ProgressJson}}},"status":"Completed","reason":null,"statistics":
            {"rmse":1,"rmse_se":null,"rmse_forecast":2,"rmse_smoothed":3,"spread":4,"iterations":5,
            "crps":6,"lost":0.5,"estimated_q":null}},"shard":""}
            """),
        ["assign/1"] = (
            new Assign(
                "x",
                Ticket,
                RunSpec.Decode("""{"cycles":9,"spinup":1,"method":"enkf-det"}""", new NoiseMatrix(1, [2])),
                new("ab", Progress, [1, 2, 3])),
            $$"""
            {"run":{"settings":{"cycles":9,"spinup":1,"method":"enkf-det"},"noise":["AAAAAAAAAEA="]},
            "from":{"run_id":"ab","progress":{{ProgressJson}},"state":"AQID"},"shard":"x","ticket":{{TicketJson}}}
            """),
    };

    private readonly TestCluster _cluster = new();
    private ExtendedActorSystem _system = null!;

    public async ValueTask InitializeAsync() =>
        _system = (ExtendedActorSystem)(await _cluster.ServeAsync(new() { Threads = 0 })).Incarnation!.System;

    public ValueTask DisposeAsync() => _cluster.DisposeAsync();

    [Fact]
    public void Every_message_has_its_documented_form_and_reads_back_the_same()
    {
        foreach (var (manifest, (message, lines)) in Examples)
        {
            var body = lines.ReplaceLineEndings("");
            var serializer = (SerializerWithStringManifest)_system.Serialization.FindSerializerFor(message);
            var read = _system.Serialization.Deserialize(Encoding.UTF8.GetBytes(body), WireSerializer.Id, manifest);

            Assert.Equal(
                (manifest, body),
                (serializer.Manifest(message), Encoding.UTF8.GetString(serializer.ToBinary(message))));
            Assert.Equal(
                (manifest, body), (serializer.Manifest(read), Encoding.UTF8.GetString(serializer.ToBinary(read))));
        }
    }

    [Fact]
    public void Message_of_another_version_or_shape_is_refused()
    {
        Assert.Throws<SerializationException>(() => Read("{}", WireSerializer.Id, "welcome/2"));
        Assert.Throws<SerializationException>(() => Read("""{"node":"n"}""", WireSerializer.Id, "knock/1"));
        Assert.Throws<SerializationException>(() => Read("""{"reason":null}""", WireSerializer.Id, "refused/1"));
    }

    [Fact]
    public void No_payload_chooses_a_type()
    {
        var type = typeof(Version).AssemblyQualifiedName!;
        var failure = new Status.Failure(new InvalidOperationException());
        var odds = new MiscMessageSerializer(_system);
        var restart = new SystemMessageSerializer(_system).ToBinary(new Recreate(new InvalidOperationException()));

        Assert.Throws<SerializationException>(() => Read($$"""{"$type":"{{type}}"}""", 1, type));
        Assert.Throws<SerializationException>(() => Read("{}", WireSerializer.Id, type));
        Assert.IsType<Welcome>(Read($$"""{"$type":"{{type}}"}""", WireSerializer.Id, "welcome/1"));
        Assert.Throws<SerializationException>(
            () => _system.Serialization.Deserialize(odds.ToBinary(failure), 16, odds.Manifest(failure)));
        Assert.Throws<SerializationException>(() => _system.Serialization.Deserialize(restart, 22, nameof(Recreate)));
    }

    /// <summary>
    /// An upgrade of Akka may bring a serializer, which must then be looked at before it is added here.
    /// </summary>
    [Fact]
    public void Only_serializers_with_a_fixed_set_of_messages_are_registered()
    {
        var field = typeof(Serialization).GetField("_serializersById", BindingFlags.Instance | BindingFlags.NonPublic)!;
        var registered = ((IDictionary<int, Serializer>)field.GetValue(_system.Serialization)!).Values;

        Assert.Equal(
            [
                "ClusterMessageSerializer", "ClusterShardingMessageSerializer", "ClusterSingletonMessageSerializer",
                "DeathWatchSerializer", "IdentitySerializer", "MessageContainerSerializer", "NullSerializer",
                "PrimitiveSerializers", "RefusingSerializer", "WireSerializer",
            ],
            registered.Select(serializer => serializer.GetType().Name).Order());
    }

    private object Read(string body, int serializer, string manifest) =>
        _system.Serialization.Deserialize(Encoding.UTF8.GetBytes(body), serializer, manifest);
}
