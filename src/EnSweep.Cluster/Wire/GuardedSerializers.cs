using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Serialization;

namespace EnSweep.Cluster.Wire;

/// <summary>Takes the place of each Akka serializer whose payloads can name a .NET type.</summary>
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

/// <summary>Akka's serializer for odds and ends, less its failures and routers, which name types.</summary>
internal sealed class IdentitySerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    // Identify, ActorIdentity, IActorRef, and the two heartbeats of the remote watcher.
    private static readonly string[] Allowed = ["ID", "AID", "AR", "RWHB", "RWHR"];

    private readonly MiscMessageSerializer _inner = new(system);

    public override int Identifier => 16;

    public override string Manifest(object o) => _inner.Manifest(o);

    public override byte[] ToBinary(object obj) => _inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        Allowed.Contains(manifest) ? _inner.FromBinary(bytes, manifest) : throw RefusingSerializer.Refusal(manifest);
}

/// <summary>Akka's serializer for system messages, cut down to death watch. The others carry exceptions.</summary>
internal sealed class DeathWatchSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Dictionary<string, Type> Allowed =
        new[] { typeof(Watch), typeof(Unwatch), typeof(DeathWatchNotification) }.ToDictionary(type => type.Name);

    private readonly SystemMessageSerializer _inner = new(system);

    public override int Identifier => 22;

    public override string Manifest(object o) => o.GetType().Name;

    public override byte[] ToBinary(object obj) => _inner.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        _inner.FromBinary(bytes, Allowed.GetValueOrDefault(manifest) ?? throw RefusingSerializer.Refusal(manifest));
}
