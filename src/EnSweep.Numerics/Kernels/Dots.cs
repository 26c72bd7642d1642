using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>Sums along rows.</summary>
internal static unsafe class Dots
{
    /// <summary>into = Ax.</summary>
    [MethodImpl(Hot)]
    public static void Apply(Matrix a, Vector x, Vector into)
    {
        Shape.Require(a.Columns == x.Length && a.Rows == into.Length);
        Run(new Kernel(a, x, otherStep: 0, a.Stride, into.Values));
    }

    /// <summary>The squared length of each row.</summary>
    [MethodImpl(Hot)]
    public static void RowSquares(Matrix a, Span<double> into)
    {
        Shape.Require(a.Rows == into.Length);
        Run(new Kernel(a, a, a.Stride, a.Stride, into));
    }

    /// <summary>Σ XᵢⱼYᵢⱼ.</summary>
    [MethodImpl(Hot)]
    public static double Inner(Matrix x, Matrix y)
    {
        Shape.RequireSame(x, y);
        var sum = 0.0;
        Run(new Kernel(x, y, otherStep: 0, x.Rows * x.Stride, new Span<double>(ref sum)));
        return sum;
    }

    public static double SumOfSquares(Matrix x) => Inner(x, x);

    public static double SquaredDistance(Vector x, Vector y, Vector difference)
    {
        Elementwise.Subtract(x, y, difference);
        return SumOfSquares(difference);
    }

    private readonly ref struct Kernel(Matrix a, Matrix other, int otherStep, int length, Span<double> into) : IKernel
    {
        private readonly Span<double> _into = into;

        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            var sums = _into;
            nint stride = length, step = otherStep;
            fixed (double* left = a, right = other)
                for (var i = 0; i < sums.Length; i++)
                    sums[i] = Dot<V>(left + i * stride, right + i * step, stride);
        }
    }
}
