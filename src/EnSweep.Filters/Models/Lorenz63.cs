using System.Runtime.CompilerServices;
using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The Lorenz-63 model with σ = 10, ρ = 28 and β = 8/3, by fourth-order Runge-Kutta. Threads may share an instance.
/// </summary>
public sealed class Lorenz63 : IModel
{
    private readonly double _dt;

    /// <summary>Creates the model with a time step, commonly 0.01.</summary>
    public Lorenz63(double dt)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dt);
        _dt = Require.Finite(dt, nameof(dt));
    }

    /// <inheritdoc/>
    public int Size => 3;

    /// <inheritdoc/>
    public void Advance(Ensemble ensemble, int steps)
    {
        Require.Variables(ensemble, Size, nameof(ensemble));
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        Simd.Run(new Kernel(ensemble.Values, steps, _dt));
    }

    /// <summary>The origin is a fixed point, so the padding stays zero.</summary>
    private readonly unsafe struct Kernel(Matrix states, int steps, double dt) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            fixed (double* members = states)
            {
                for (var j = 0; j < states.Columns; j += V.Count)
                {
                    double* x = members + j, y = x + states.Stride, z = y + states.Stride;
                    var state = new Point<V>(V.Load(x), V.Load(y), V.Load(z));
                    for (var step = 0; step < steps; step++)
                    {
                        var k1 = state.Slope();
                        var k2 = state.Plus(dt / 2, k1).Slope();
                        var k3 = state.Plus(dt / 2, k2).Slope();
                        var k4 = state.Plus(dt, k3).Slope();
                        state = state.Plus(dt / 6, k1.Plus(2, k2).Plus(2, k3).Plus(1, k4));
                    }
                    V.Store(state.X, x);
                    V.Store(state.Y, y);
                    V.Store(state.Z, z);
                }
            }
        }
    }

    private readonly record struct Point<V>(V X, V Y, V Z) where V : unmanaged, ILanes<V>
    {
        [MethodImpl(Simd.Inline)]
        public Point<V> Slope() => new(V.Of(10) * (Y - X), X * (V.Of(28) - Z) - Y, X * Y - V.Of(8.0 / 3) * Z);

        [MethodImpl(Simd.Inline)]
        public Point<V> Plus(double h, Point<V> slope) =>
            new(V.Fma(V.Of(h), slope.X, X), V.Fma(V.Of(h), slope.Y, Y), V.Fma(V.Of(h), slope.Z, Z));
    }
}
