using System.Runtime.CompilerServices;

namespace Shockline;

/// <summary>
/// The vector operations for a vector of one number. Without vector hardware, these are many times faster than the
/// runtime's emulation. As with vectors, a condition is all ones or all zeros.
/// </summary>
internal static class OneLane
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static double Create(double a) => a;

    public static double Add(double a, double b) => a + b;

    public static double Subtract(double a, double b) => a - b;

    public static double Multiply(double a, double b) => a * b;

    public static double Divide(double a, double b) => a / b;

    public static double MultiplyAddEstimate(double a, double b, double c) => a * b + c;

    public static double Negate(double a) => -a;

    public static double Abs(double a) => Math.Abs(a);

    public static double Sqrt(double a) => Math.Sqrt(a);

    public static double Floor(double a) => Math.Floor(a);

    public static double MinNative(double a, double b) => a < b ? a : b;

    public static double MaxNative(double a, double b) => a > b ? a : b;

    [MethodImpl(Inline)]
    public static double LessThan(double a, double b) => Number(a < b ? -1 : 0);

    [MethodImpl(Inline)]
    public static double LessThanOrEqual(double a, double b) => Number(a <= b ? -1 : 0);

    [MethodImpl(Inline)]
    public static double Equals(double a, double b) => Number(a == b ? -1 : 0);

    [MethodImpl(Inline)]
    public static double BitwiseAnd(double a, double b) => Number(Bits(a) & Bits(b));

    [MethodImpl(Inline)]
    public static double BitwiseOr(double a, double b) => Number(Bits(a) | Bits(b));

    [MethodImpl(Inline)]
    public static double Xor(double a, double b) => Number(Bits(a) ^ Bits(b));

    [MethodImpl(Inline)]
    public static double OnesComplement(double a) => Number(~Bits(a));

    [MethodImpl(Inline)]
    public static double ConditionalSelect(double condition, double a, double b) => Bits(condition) != 0 ? a : b;

    private static long Bits(double a) => BitConverter.DoubleToInt64Bits(a);

    private static double Number(long bits) => BitConverter.Int64BitsToDouble(bits);
}
