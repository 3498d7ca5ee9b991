using System.Numerics;
using System.Runtime.CompilerServices;

namespace Shockline;

/// <summary>The functions that kernels call instead of inlining.</summary>
internal static class Lanes
{
    private const MethodImplOptions Called = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    [MethodImpl(Called)]
    public static Vector<double> Exp(Vector<double> a) => Vector.Exp(a);

    [MethodImpl(Called)]
    public static Vector<double> Log(Vector<double> a) => Vector.Log(a);

    // Vector.Sin and Vector.Cos choose their algorithm by the largest lane, which would make a row depend on its neighbours.
    [MethodImpl(Called)]
    public static Vector<double> Map(Vector<double> a, UnaryFunction function)
    {
        Span<double> values = stackalloc double[Vector<double>.Count];
        for (int lane = 0; lane < values.Length; lane++)
            values[lane] = function.Evaluate(a[lane]);
        return new(values);
    }

    [MethodImpl(Called)]
    public static Vector<double> Power(Vector<double> a, Vector<double> b)
    {
        Span<double> values = stackalloc double[Vector<double>.Count];
        for (int lane = 0; lane < values.Length; lane++)
            values[lane] = Math.Pow(a[lane], b[lane]);
        return new(values);
    }
}
