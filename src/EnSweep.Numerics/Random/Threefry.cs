using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>The Threefry-2x64 block function with 20 rounds, one block a lane.</summary>
internal static class Threefry
{
    private const ulong KeyParity = 0x1BD11BDAA9FC1A22;

    [MethodImpl(Inline)]
    public static void Encrypt<V>(ref V x, ref V y, ulong key0, ulong key1) where V : unmanaged, ILanes<V>
    {
        var key2 = key0 ^ key1 ^ KeyParity;
        Inject(ref x, ref y, key0, key1);
        Rounds(ref x, ref y, 16, 42, 12, 31);
        Inject(ref x, ref y, key1, key2 + 1);
        Rounds(ref x, ref y, 16, 32, 24, 21);
        Inject(ref x, ref y, key2, key0 + 2);
        Rounds(ref x, ref y, 16, 42, 12, 31);
        Inject(ref x, ref y, key0, key1 + 3);
        Rounds(ref x, ref y, 16, 32, 24, 21);
        Inject(ref x, ref y, key1, key2 + 4);
        Rounds(ref x, ref y, 16, 42, 12, 31);
        Inject(ref x, ref y, key2, key0 + 5);
    }

    [MethodImpl(Inline)]
    private static void Inject<V>(ref V x, ref V y, ulong forX, ulong forY) where V : unmanaged, ILanes<V>
    {
        x = V.AddBits(x, V.OfBits(forX));
        y = V.AddBits(y, V.OfBits(forY));
    }

    [MethodImpl(Inline)]
    private static void Rounds<V>(ref V x, ref V y, int a, int b, int c, int d) where V : unmanaged, ILanes<V>
    {
        Round(ref x, ref y, a);
        Round(ref x, ref y, b);
        Round(ref x, ref y, c);
        Round(ref x, ref y, d);
    }

    [MethodImpl(Inline)]
    private static void Round<V>(ref V x, ref V y, int rotation) where V : unmanaged, ILanes<V>
    {
        x = V.AddBits(x, y);
        y = (y << rotation | y >>> (64 - rotation)) ^ x;
    }
}
