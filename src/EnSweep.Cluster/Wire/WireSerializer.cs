using System.Runtime.Serialization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Akka.Actor;
using Akka.Serialization;

namespace EnSweep.Cluster.Wire;

/// <summary>
/// The wire format: a manifest from a fixed list, which carries the version, and a body of fixed shape. That is JSON,
/// except in a <see cref="Piece"/>.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const int Id = 4053;

    private const string PieceManifest = "piece/1";

    private static readonly Dictionary<string, JsonTypeInfo> Shapes = new()
    {
        ["knock/1"] = WireJson.Default.Knock,
        ["refused/1"] = WireJson.Default.Refused,
        ["welcome/1"] = WireJson.Default.Welcome,
        ["hello/1"] = WireJson.Default.Hello,
        ["linked/1"] = WireJson.Default.Linked,
        ["rejoin/1"] = WireJson.Default.Rejoin,
        ["dismissed/1"] = WireJson.Default.Dismissed,
        ["inventory/1"] = WireJson.Default.Inventory,
        ["report/3"] = WireJson.Default.Report,
        ["assign/2"] = WireJson.Default.Assign,
        ["recall/2"] = WireJson.Default.Recall,
        ["acknowledge/2"] = WireJson.Default.Acknowledge,
    };

    private static readonly Dictionary<Type, string> Manifests = Shapes.ToDictionary(
        shape => shape.Value.Type, shape => shape.Key);

    public override int Identifier => Id;

    public static string ManifestOf(IMessage message) =>
        message is Piece ? PieceManifest : Manifests[message.GetType()];

    public static byte[] Write(IMessage message) => message is Piece piece
        ? piece.ToBytes()
        : JsonSerializer.SerializeToUtf8Bytes(message, Shapes[ManifestOf(message)]);

    public static IMessage Read(string manifest, byte[] bytes)
    {
        try
        {
            if (manifest == PieceManifest)
                return Piece.FromBytes(bytes);
            var shape = Shapes.GetValueOrDefault(manifest) ?? throw new JsonException("There is no such message.");
            return (IMessage?)JsonSerializer.Deserialize(bytes, shape) ?? throw new JsonException("The body is null.");
        }
        catch (Exception e) when (e is JsonException or IOException or FormatException)
        {
            // Akka drops the message and keeps the connection for this exception alone.
            throw new SerializationException($"Cannot read '{manifest}': {e.Message}", e);
        }
    }

    public override string Manifest(object o) => ManifestOf((IMessage)o);

    public override byte[] ToBinary(object obj) => Write((IMessage)obj);

    public override object FromBinary(byte[] bytes, string manifest) => Read(manifest, bytes);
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
[JsonSerializable(typeof(Hello))]
[JsonSerializable(typeof(Linked))]
[JsonSerializable(typeof(Rejoin))]
[JsonSerializable(typeof(Dismissed))]
[JsonSerializable(typeof(Inventory))]
[JsonSerializable(typeof(Report))]
[JsonSerializable(typeof(Assign))]
[JsonSerializable(typeof(Recall))]
[JsonSerializable(typeof(Acknowledge))]
internal sealed partial class WireJson : JsonSerializerContext;
