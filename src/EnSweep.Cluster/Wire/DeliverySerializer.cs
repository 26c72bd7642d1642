using Akka.Serialization;
using Akka.Util;
using Google.Protobuf;

namespace EnSweep.Cluster.Wire;

/// <summary>Restricts Akka.Delivery's serializer to pieces. It would load any type that a payload names.</summary>
internal sealed class DeliverySerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const string Inner = "Akka.Cluster.Serialization.ReliableDeliverySerializer, Akka.Cluster";

    /// <summary>
    /// The messages allowed, with the Protobuf field in which each names a type: a sequenced message, its
    /// confirmation, a request for more, one to send again, and a consumer's registration.
    /// </summary>
    private static readonly Dictionary<string, int?> TypeFields =
        new() { ["a"] = 9, ["b"] = null, ["c"] = null, ["d"] = null, ["e"] = 2 };

    private static readonly ByteString PieceType = Describe(typeof(Piece));

    private readonly SerializerWithStringManifest _inner =
        (SerializerWithStringManifest)Activator.CreateInstance(Type.GetType(Inner, throwOnError: true)!, system)!;

    public override int Identifier => 36;

    public override string Manifest(object o) => _inner.Manifest(o);

    public override byte[] ToBinary(object obj) => _inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        TypeFields.TryGetValue(manifest, out var field) && (field is null || NamesOnlyPiece(bytes, field.Value))
            ? _inner.FromBinary(bytes, manifest)
            : throw RefusingSerializer.Refusal(manifest);

    /// <summary>Checks every occurrence of the field. If Akka ever moves the field, every message is refused.</summary>
    private static bool NamesOnlyPiece(byte[] bytes, int field)
    {
        using var input = new CodedInputStream(bytes);
        var isNamed = false;
        for (var tag = input.ReadTag(); tag != 0; tag = input.ReadTag())
        {
            if (tag != WireFormat.MakeTag(field, WireFormat.WireType.LengthDelimited))
                input.SkipLastField();
            else if (!(isNamed = input.ReadBytes() == PieceType))
                return false;
        }

        return isNamed;
    }

    private static ByteString Describe(Type type) =>
        new Google.Protobuf.WellKnownTypes.StringValue { Value = type.TypeQualifiedName() }.ToByteString();
}
