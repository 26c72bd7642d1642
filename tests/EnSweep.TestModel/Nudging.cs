using System.Runtime.InteropServices;

namespace EnSweep.TestModel;

/// <summary>
/// A method, written from docs/protocol.md alone: it advances the members, and moves each variable towards its
/// observation by the parameter <c>gain</c>. Every variable must be observed.
/// </summary>
internal static class Nudging
{
    public static void Serve(BinaryReader input, BinaryWriter output, byte[] version)
    {
        double[] Numbers(int count) => MemoryMarshal.Cast<byte, double>(input.ReadBytes(8 * count)).ToArray();
        void Send(ReadOnlySpan<byte> tag, ReadOnlySpan<int> integers, ReadOnlySpan<byte> rest)
        {
            output.Write([.. tag, .. MemoryMarshal.AsBytes(integers), .. rest, .. "OVER"u8]);
            output.Flush();
        }

        Send("ENSM"u8, [2, version.Length],
            [.. version, .. "PARM"u8, .. MemoryMarshal.AsBytes([1, 4]), .. "gain"u8, .. BitConverter.GetBytes(0.5)]);
        var n = 0;
        while (input.ReadBytes(4) is { Length: 4 } tag)
        {
            if (tag.AsSpan().SequenceEqual("COVS"u8))
            {
                for (var matrix = 0; matrix < 2; matrix++)
                {
                    n = input.ReadInt32();
                    if (Numbers(input.ReadInt32()).Length != n)
                        throw new InvalidDataException("A diagonal covariance came as a full matrix.");
                }

                continue;
            }

            var (members, _, _, gain) = (input.ReadInt32(), input.ReadUInt64(), input.ReadDouble(), input.ReadDouble());
            var (ensemble, observations) = (Numbers(members * n), Numbers(n));
            Send("STEP"u8, [members, ensemble.Length], MemoryMarshal.AsBytes(ensemble.AsSpan()));
            input.ReadBytes(4);
            var analysis = Numbers(ensemble.Length).Select((x, i) => x + (gain * (observations[i % n] - x))).ToArray();
            Send("DATA"u8, [analysis.Length], MemoryMarshal.AsBytes(analysis.AsSpan()));
        }
    }
}
