using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EnSweep.Numerics;

/// <summary>Transposes a block of four by four.</summary>
internal static unsafe class Transposition
{
    public const int Side = 4;

    [MethodImpl(Inline)]
    public static void OfBlock(double* source, nint from, double* target, nint to)
    {
        if (!Avx.IsSupported)
        {
            for (var i = 0; i < Side; i++, source += from, target++)
                (*target, target[to], target[2 * to], target[3 * to]) = (*source, source[1], source[2], source[3]);
            return;
        }
        Vector256<double> a = Avx.LoadVector256(source), b = Avx.LoadVector256(source + from);
        Vector256<double> c = Avx.LoadVector256(source + 2 * from), d = Avx.LoadVector256(source + 3 * from);
        (a, b, c, d) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
        Avx.Store(target, a.WithUpper(c.GetLower()));
        Avx.Store(target + to, b.WithUpper(d.GetLower()));
        Avx.Store(target + 2 * to, Avx.Permute2x128(a, c, 0x31));
        Avx.Store(target + 3 * to, Avx.Permute2x128(b, d, 0x31));
    }
}
