using System.Runtime.CompilerServices;
using EnSweep.Numerics;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Filters;

/// <summary>
/// Takes one register of members at a time through all the steps, so that it stays in the cache. If the last members
/// fill half a register at most, the ring is folded: its second half goes in the upper lanes.
/// </summary>
internal readonly unsafe struct Lorenz96Kernel(Matrix states, int steps, double forcing, double dt, double[] scratch)
    : IKernel
{
    /// <summary>
    /// What a Runge-Kutta stage does with the slope and its own state, i sites on from where it stands.
    /// </summary>
    private interface IStage<V>
    {
        void Take(nint i, V slope, V state);

        void Move(nint sites);
    }

    /// <summary>The state and three stages, each with a spare site, and room to align them.</summary>
    public static int ScratchLength(int sites) => (4 * (sites + 1) + 1) * Block;

    [MethodImpl(Hot)]
    public void Run<V>() where V : unmanaged, ILanes<V>
    {
        nint n = states.Rows, stride = states.Stride;
        fixed (double* members = states, unaligned = scratch)
        {
            var x = (V*)(((nint)unaligned + 63) & -64);
            V* s1 = x + n + 1, s2 = s1 + n + 1, s3 = s2 + n + 1;
            for (var j = 0; j < states.Columns; j += V.Count)
            {
                var mask = FirstLanes<V>(states.Columns - j);
                var isFolded = states.Columns - j <= V.Count / 2 && n % 2 == 0;
                var sites = isFolded ? n / 2 : n;
                double* first = members + j, opposite = first + sites * stride;
                for (nint i = 0; i < sites; i++)
                    x[i] = V.Load(first + i * stride) & mask;
                for (nint i = 0; i < n - sites; i++)
                    x[i] |= V.SwapHalves(V.Load(opposite + i * stride) & mask);

                for (var step = 0; step < steps; step++)
                {
                    Sweep(x, sites, isFolded, forcing, new Trial<V>(x, V.Of(dt / 2), s1));
                    Sweep(s1, sites, isFolded, forcing, new Trial<V>(x, V.Of(dt / 2), s2));
                    Sweep(s2, sites, isFolded, forcing, new Trial<V>(x, V.Of(dt), s3));
                    Sweep(s3, sites, isFolded, forcing, new Final<V>(x, V.Of(dt / 6), s1, s2));
                }

                for (nint i = 0; i < sites; i++)
                    V.Store(x[i] & mask, first + i * stride);
                for (nint i = 0; i < n - sites; i++)
                    V.Store(V.SwapHalves(x[i]) & mask, opposite + i * stride);
            }
        }
    }

    /// <summary>Goes round the ring with four neighbours in registers, which take their roles in turn.</summary>
    [MethodImpl(Inline)]
    private static void Sweep<V, TStage>(V* s, nint n, bool isFolded, double forcing, TStage stage)
        where V : unmanaged, ILanes<V>
        where TStage : struct, IStage<V>
    {
        V f = V.Of(forcing), a = s[n - 2], b = s[n - 1], c = s[0], d = c;
        if (isFolded)
            (a, b, d) = (V.SwapHalves(a), V.SwapHalves(b), V.SwapHalves(d));
        s[n] = d;
        for (; n >= 4; n -= 4, s += 4, stage.Move(4))
        {
            stage.Take(0, Slope(a, b, c, d = s[1], f), c);
            stage.Take(1, Slope(b, c, d, a = s[2], f), d);
            stage.Take(2, Slope(c, d, a, b = s[3], f), a);
            stage.Take(3, Slope(d, a, b, c = s[4], f), b);
        }
        for (nint i = 0; i < n; i++, a = b, b = c, c = d)
            stage.Take(i, Slope(a, b, c, d = s[i + 1], f), c);
    }

    /// <summary>Eq. (l40).</summary>
    [MethodImpl(Inline)]
    private static V Slope<V>(V left2, V left, V here, V right, V forcing) where V : unmanaged, ILanes<V> =>
        V.Fma(right - left2, left, forcing - here);

    /// <summary>into = x + h·slope.</summary>
    private struct Trial<V>(V* x, V h, V* into) : IStage<V> where V : unmanaged, ILanes<V>
    {
        [MethodImpl(Inline)]
        public readonly void Take(nint i, V slope, V state) => into[i] = V.Fma(h, slope, x[i]);

        [MethodImpl(Inline)]
        public void Move(nint sites)
        {
            x += sites;
            into += sites;
        }
    }

    /// <summary>The trials hold the first three slopes: x + dt/6·(k₁ + 2k₂ + 2k₃) = (s₁ + 2s₂ + s₃ − x)/3.</summary>
    private struct Final<V>(V* x, V h, V* s1, V* s2) : IStage<V> where V : unmanaged, ILanes<V>
    {
        [MethodImpl(Inline)]
        public readonly void Take(nint i, V slope, V state) =>
            x[i] = V.Fma(h, slope, V.Of(1.0 / 3) * (V.Fma(V.Of(2), s2[i], s1[i]) + (state - x[i])));

        [MethodImpl(Inline)]
        public void Move(nint sites)
        {
            x += sites;
            s1 += sites;
            s2 += sites;
        }
    }
}
