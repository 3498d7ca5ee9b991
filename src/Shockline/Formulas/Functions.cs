using MathNet.Numerics;
using static Shockline.Formula;

namespace Shockline;

/// <summary>A function of one number. <paramref name="Slope"/> builds its derivative from its argument and its value.</summary>
internal sealed record UnaryFunction(string Name, Func<double, double> Evaluate, Func<Formula, Formula, Formula>? Slope)
{
    /// <summary>The arguments at which it jumps or bends.</summary>
    public double[] Corners { get; init; } = [];
}

/// <summary>A function as it is written in a formula.</summary>
internal sealed record NamedFunction(string[] Names, int Fewest, int Most, Func<Formula[], Formula> Build)
{
    public bool Takes(int count) => count >= Fewest && count <= Most;
}

/// <summary>The catalogue of functions, with the names that Python, MATLAB and C# give them.</summary>
internal static class Functions
{
    public static readonly UnaryFunction Exp = new("exp", Math.Exp, (_, value) => value);
    public static readonly UnaryFunction Log = new("log", Math.Log, (a, _) => 1 / a);
    public static readonly UnaryFunction Sin = new("sin", Math.Sin, (a, _) => Apply("cos", a));
    public static readonly UnaryFunction Cos = new("cos", Math.Cos, (a, _) => -Apply("sin", a));
    public static readonly UnaryFunction Cbrt = new("cbrt", Math.Cbrt, (_, value) => 1 / (3 * Square(value)));

    private static readonly NamedFunction[] Catalogue =
    [
        Unary(Exp),
        Unary(Log, "ln"),
        Unary(Sin),
        Unary(Cos),
        Unary(Cbrt),
        Unary(new("tan", Math.Tan, (_, value) => 1 + Square(value))),
        Unary(new("asin", Math.Asin, (a, _) => 1 / Sqrt(1 - a * a)), "arcsin"),
        Unary(new("acos", Math.Acos, (a, _) => -1 / Sqrt(1 - a * a)), "arccos"),
        Unary(new("atan", Math.Atan, (a, _) => 1 / (1 + a * a)), "arctan"),
        Unary(new("sinh", Math.Sinh, (a, _) => Apply("cosh", a))),
        Unary(new("cosh", Math.Cosh, (a, _) => Apply("sinh", a))),
        Unary(new("tanh", Math.Tanh, (_, value) => 1 - Square(value))),
        Unary(new("sech", a => 1 / Math.Cosh(a), (a, value) => -value * Apply("tanh", a))),
        Unary(new("asinh", Math.Asinh, (a, _) => 1 / Sqrt(a * a + 1)), "arcsinh"),
        Unary(new("acosh", Math.Acosh, (a, _) => 1 / Sqrt(a * a - 1)), "arccosh"),
        Unary(new("atanh", Math.Atanh, (a, _) => 1 / (1 - a * a)), "arctanh"),
        Unary(new("log10", Math.Log10, (a, _) => 1 / (Math.Log(10) * a))),
        Unary(new("log2", Math.Log2, (a, _) => 1 / (Math.Log(2) * a))),
        Unary(new("erf", a => SpecialFunctions.Erf(a), (a, _) => Bell(a))),
        Unary(new("erfc", a => SpecialFunctions.Erfc(a), (a, _) => -Bell(a))),
        new(["sqrt"], 1, 1, a => Sqrt(a[0])),
        new(["abs", "fabs"], 1, 1, a => Abs(a[0])),
        new(["sign", "sgn"], 1, 1, a => Sign(a[0])),
        new(["floor"], 1, 1, a => Floor(a[0])),
        new(["ceil", "ceiling"], 1, 1, a => -Floor(-a[0])),
        new(["heaviside"], 1, 2, a => If(Equal(a[0], 0), a.Length > 1 ? a[1] : 0.5, a[0] > 0)),
        new(["pow", "power"], 2, 2, a => Pow(a[0], a[1])),
        new(["mod"], 2, 2, a => a[0] - a[1] * Floor(a[0] / a[1])),
        new(["hypot"], 2, 2, a => Sqrt(a[0] * a[0] + a[1] * a[1])),
        new(["min", "minimum", "fmin"], 2, int.MaxValue, a => a.Aggregate(Min)),
        new(["max", "maximum", "fmax"], 2, int.MaxValue, a => a.Aggregate(Max)),
        new(["clamp", "clip"], 3, 3, a => Min(Max(a[0], a[1]), a[2])),
        new(["if", "where"], 3, 3, a => If(a[0], a[1], a[2])),
    ];

    public static IEnumerable<string> Names => Catalogue.Select(function => function.Names[0]);

    public static NamedFunction? Find(string name) =>
        Array.Find(Catalogue, function => function.Names.Contains(name, StringComparer.OrdinalIgnoreCase));

    private static NamedFunction Unary(UnaryFunction function, params string[] aliases) =>
        new([function.Name, .. aliases], 1, 1, a => Call(function, a[0]));

    private static Formula Bell(Formula a) => 2 / Math.Sqrt(Math.PI) * Call(Exp, -(a * a));
}
