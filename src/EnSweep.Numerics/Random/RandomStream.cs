using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// Counter-based random numbers: Threefry-2x64-20 (Salmon et al. 2011) keyed by seed and purpose, counting cycles
/// and draws. A cycle's numbers depend on nothing that was drawn in another.
/// </summary>
internal unsafe struct RandomStream(ulong seed, ulong purpose, long cycle)
{
    private ulong _drawn;

    private static ReadOnlySpan<long> LaneNumbers => [0, 1, 2, 3, 4, 5, 6, 7];

    /// <summary>64 random bits, as the seed of another stream.</summary>
    public ulong NextSeed()
    {
        Lanes128 x = Lanes128.OfBits(_drawn++), y = Lanes128.OfBits((ulong)cycle);
        Threefry.Encrypt(ref x, ref y, seed, purpose);
        var bits = stackalloc ulong[Lanes128.Count];
        Lanes128.Store(x, (double*)bits);
        return *bits;
    }

    /// <summary>Fills a matrix with independent standard normal numbers.</summary>
    public void FillNormal(Matrix target)
    {
        Run(new Kernel(seed, purpose, (ulong)cycle, _drawn, target));
        _drawn += (ulong)target.Storage.Length;
    }

    /// <summary>Each counter gives a pair of numbers, which go to the same place in two successive blocks.</summary>
    private readonly struct Kernel(ulong seed, ulong purpose, ulong cycle, ulong first, Matrix matrix) : IKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint stride = matrix.Stride, length = matrix.Rows * stride;
            var spare = stackalloc double[Block];
            fixed (double* target = matrix)
            {
                for (nint block = 0; block < length; block += 2 * Block)
                {
                    var second = block + Block < length ? target + block + Block : spare;
                    for (var j = 0; j < Block; j += V.Count)
                        Draw<V>(first + (ulong)(block + j), target + block + j, second + j);
                }
                for (var j = matrix.Columns & -V.Count; j < stride; j += V.Count)
                {
                    var mask = FirstLanes<V>(matrix.Columns - j);
                    for (nint at = j; at < length; at += stride)
                        V.Store(V.Load(target + at) & mask, target + at);
                }
            }
        }

        [MethodImpl(Hot)]
        private void Draw<V>(ulong counter, double* cosine, double* sine) where V : unmanaged, ILanes<V>
        {
            V x, y = V.OfBits(cycle);
            fixed (long* lanes = LaneNumbers)
                x = V.AddBits(V.OfBits(counter), V.Load((double*)lanes));
            Threefry.Encrypt(ref x, ref y, seed, purpose);
            BoxMuller.Transform(ref x, ref y);
            V.Store(x, cosine);
            V.Store(y, sine);
        }
    }
}
