using System.Runtime.Serialization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Akka.Actor;
using Akka.Serialization;

namespace EnSweep.Cluster.Wire;

/// <summary>
/// The wire format: a manifest from a fixed list, which carries the version, and a JSON body of fixed shape.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const int Id = 4053;

    private static readonly Dictionary<string, JsonTypeInfo> Shapes = new()
    {
        ["knock/1"] = WireJson.Default.Knock,
        ["refused/1"] = WireJson.Default.Refused,
        ["welcome/1"] = WireJson.Default.Welcome,
        ["rejoin/1"] = WireJson.Default.Rejoin,
        ["dismissed/1"] = WireJson.Default.Dismissed,
        ["heartbeat/2"] = WireJson.Default.Heartbeat,
        ["report/2"] = WireJson.Default.Report,
        ["assign/1"] = WireJson.Default.Assign,
        ["recall/1"] = WireJson.Default.Recall,
        ["acknowledge/1"] = WireJson.Default.Acknowledge,
    };

    private static readonly Dictionary<Type, string> Manifests = Shapes.ToDictionary(
        shape => shape.Value.Type, shape => shape.Key);

    public override int Identifier => Id;

    public override string Manifest(object o) => Manifests[o.GetType()];

    public override byte[] ToBinary(object obj) => JsonSerializer.SerializeToUtf8Bytes(obj, Shapes[Manifest(obj)]);

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            var shape = Shapes.GetValueOrDefault(manifest) ?? throw new JsonException("There is no such message.");
            return JsonSerializer.Deserialize(bytes, shape) ?? throw new JsonException("The body is null.");
        }
        catch (JsonException e)
        {
            // Akka drops the message and keeps the connection for this exception alone.
            throw new SerializationException($"Cannot read '{manifest}': {e.Message}", e);
        }
    }
}

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(RunSpecConverter)])]
[JsonSerializable(typeof(Knock))]
[JsonSerializable(typeof(Refused))]
[JsonSerializable(typeof(Welcome))]
[JsonSerializable(typeof(Rejoin))]
[JsonSerializable(typeof(Dismissed))]
[JsonSerializable(typeof(Heartbeat))]
[JsonSerializable(typeof(Report))]
[JsonSerializable(typeof(Assign))]
[JsonSerializable(typeof(Recall))]
[JsonSerializable(typeof(Acknowledge))]
internal sealed partial class WireJson : JsonSerializerContext;
