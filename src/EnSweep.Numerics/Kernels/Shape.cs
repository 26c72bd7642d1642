using System.Diagnostics.CodeAnalysis;

namespace EnSweep.Numerics;

/// <summary>The kernels use pointers, so each checks the shapes that it is given, in every build.</summary>
internal static class Shape
{
    [MethodImpl(Inline)]
    public static void Require(bool shapesAgree)
    {
        if (!shapesAgree)
            Fail();
    }

    [MethodImpl(Inline)]
    public static void RequireSame(Matrix a, Matrix b) => Require(a.Rows == b.Rows && a.Columns == b.Columns);

    [DoesNotReturn]
    private static void Fail() => throw new ArgumentException("The shapes of the matrices do not agree.");
}
