using System.Runtime.Serialization;
using Akka.Configuration;
using Akka.Serialization;

namespace EnSweep.Cluster.Wire;

/// <summary>Replaces each Akka serializer that nodes do not need. Most of those let a payload name a type.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>Akka passes settings where the replaced serializer had some.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Config _)
        : this(system)
    {
    }

    public override int Identifier => 1;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => throw Refusal(obj.GetType().Name);

    public override object FromBinary(byte[] bytes, string manifest) => throw Refusal(manifest);

    public static SerializationException Refusal(string what) => new($"'{what}' is not part of the wire format.");
}
