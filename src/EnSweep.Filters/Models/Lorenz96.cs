using System.Buffers;
using System.Runtime.CompilerServices;
using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The Lorenz-96 model, dxᵢ/dt = (xᵢ₊₁ − xᵢ₋₂)xᵢ₋₁ − xᵢ + F on a ring, by fourth-order Runge-Kutta. Threads may
/// share an instance.
/// </summary>
public sealed class Lorenz96 : IModel
{
    private readonly double _forcing;
    private readonly double _dt;

    /// <summary>Creates the model. The paper uses 40, 8 and 0.05.</summary>
    /// <param name="size">The number of variables, at least 4.</param>
    /// <param name="forcing">F.</param>
    /// <param name="dt">The time step.</param>
    public Lorenz96(int size, double forcing, double dt)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 4);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dt);
        (Size, _forcing, _dt) = (size, Require.Finite(forcing, nameof(forcing)), Require.Finite(dt, nameof(dt)));
    }

    /// <inheritdoc/>
    public int Size { get; }

    /// <inheritdoc/>
    public void Advance(Ensemble ensemble, int steps)
    {
        Require.Variables(ensemble, Size, nameof(ensemble));
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        var scratch = ArrayPool<double>.Shared.Rent((4 * Size + 2) * Simd.Block);
        Simd.Run(new Kernel(ensemble.Values, steps, _forcing, _dt, scratch));
        ArrayPool<double>.Shared.Return(scratch);
    }

    /// <summary>Takes one register of members at a time through all the steps, so that it stays in the cache.</summary>
    private readonly unsafe struct Kernel(Matrix states, int steps, double forcing, double dt, double[] scratch) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint n = states.Rows, stride = states.Stride;
            fixed (double* members = states, unaligned = scratch)
            {
                var x = (V*)(((nint)unaligned + 63) & -64);
                V* s1 = x + n, s2 = s1 + n, s3 = s2 + n;
                for (var j = 0; j < states.Columns; j += V.Count)
                {
                    for (nint i = 0; i < n; i++)
                        x[i] = V.Load(members + i * stride + j);
                    for (var step = 0; step < steps; step++)
                    {
                        Stage(x, x, dt / 2, s1, n);
                        Stage(x, s1, dt / 2, s2, n);
                        Stage(x, s2, dt, s3, n);
                        Finish(x, s1, s2, s3, n);
                    }
                    var mask = Simd.FirstLanes<V>(states.Columns - j);
                    for (nint i = 0; i < n; i++)
                        V.Store(x[i] & mask, members + i * stride + j);
                }
            }
        }

        /// <summary>into = x + h·f(s).</summary>
        [MethodImpl(Simd.Inline)]
        private void Stage<V>(V* x, V* s, double h, V* into, nint n) where V : unmanaged, ILanes<V>
        {
            V step = V.Of(h), f = V.Of(forcing), left2 = s[n - 3], left = s[n - 2], here = s[n - 1], right = s[0];
            into[n - 1] = V.Fma(step, V.Fma(right - left2, left, f - here), x[n - 1]);
            for (V* end = x + n - 1; x < end; x++, into++)
            {
                (left2, left, here, right) = (left, here, right, *++s);
                *into = V.Fma(step, V.Fma(right - left2, left, f - here), *x);
            }
        }

        /// <summary>The stages hold the first three slopes: x + dt/6·(k₁ + 2k₂ + 2k₃) = (s₁ + 2s₂ + s₃ − x)/3.</summary>
        [MethodImpl(Simd.Inline)]
        private void Finish<V>(V* x, V* s1, V* s2, V* s3, nint n) where V : unmanaged, ILanes<V>
        {
            V step = V.Of(dt / 6), f = V.Of(forcing), two = V.Of(2), third = V.Of(1.0 / 3);
            V left2, left = s3[n - 2], here = s3[n - 1], right = s3[0];
            s3[n] = right;
            for (V* end = x + n; x < end; x++, s1++, s2++)
            {
                (left2, left, here, right) = (left, here, right, *++s3);
                var stages = V.Fma(two, *s2, *s1) + (here - *x);
                *x = V.Fma(step, V.Fma(right - left2, left, f - here), third * stages);
            }
        }
    }
}
