namespace Shockline.Tests;

internal static class RandomFormulas
{
    private static readonly string[] Shapes =
    [
        "(A + B)",
        "(A - B)",
        "(A*B)",
        "(A/(2 + B^2))",
        "(-A)",
        "sin(A)",
        "cos(A)",
        "tanh(A)",
        "exp(sin(A))",
        "log(1 + A^2)",
        "sqrt(1 + A^2)",
        "atan(A)",
        "erf(A)",
        "sech(A)",
        "abs(A)",
        "max(A, B)",
        "min(A, B)",
        "if(x < 0.3 or not x < 1, A, B)",
        "(1.5 + sin(A))^cos(B)",
        "(2 + cos(A))^(-1.5)",
        "asinh(A)",
        "cbrt(2 + sin(A))",
        "tan(sin(A))",
        "(sign(x)*A)",
        "asin(sin(A)/2)",
        "acos(cos(A)/2)",
        "atanh(sin(A)/2)",
        "acosh(2 + A^2)",
        "log10(1 + A^2)",
        "log2(1 + A^2)",
        "erfc(A)",
        "sinh(sin(A))",
        "cosh(sin(A))",
        "(floor(x) + A)",
    ];

    /// <summary>A formula of x that is finite everywhere.</summary>
    public static string Next(Random random, int depth) =>
        depth == 0
            ? random.Next(3) > 0
                ? "x"
                : $"({random.Next(-2.0, 2).Text()})"
            : Shapes[random.Next(Shapes.Length)]
                .Replace("A", Next(random, depth - 1))
                .Replace("B", Next(random, depth - 1));
}
