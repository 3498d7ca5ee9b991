using System.Numerics;
using System.Reflection;

namespace Shockline;

/// <summary>The intrinsic that carries out each operation on vectors.</summary>
internal static class VectorMethods
{
    public static readonly Type Type = typeof(Vector<double>);
    public static readonly MethodInfo Broadcast = new Func<double, Vector<double>>(Vector.Create<double>).Method;
    public static readonly MethodInfo MultiplyAdd = Ternary(Vector.MultiplyAddEstimate);
    public static readonly MethodInfo Map = typeof(Lanes).GetMethod(nameof(Lanes.Map))!;

    public static MethodInfo Of(Op op) => op switch
    {
        Op.Add => Binary(Vector.Add),
        Op.Subtract => Binary(Vector.Subtract),
        Op.Multiply => Binary(Vector.Multiply),
        Op.Divide => Binary(Vector.Divide),
        Op.Negate => Unary(Vector.Negate),
        Op.Abs => Unary(Vector.Abs),
        Op.Sqrt => Unary(Vector.SquareRoot),
        Op.Floor => Unary(Vector.Floor),
        Op.Min => Binary(Vector.MinNative),
        Op.Max => Binary(Vector.MaxNative),
        Op.Power => Binary(Lanes.Power),
        Op.Select => Ternary(Vector.ConditionalSelect<double>),
        Op.Less => Binary(Vector.LessThan<double>),
        Op.LessOrEqual => Binary(Vector.LessThanOrEqual<double>),
        Op.Equal => Binary(Vector.Equals<double>),
        Op.And => Binary(Vector.BitwiseAnd),
        Op.Or => Binary(Vector.BitwiseOr),
        Op.Not => Unary(Vector.OnesComplement),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    /// <summary>The function's vector form, if it has one.</summary>
    public static MethodInfo? Of(UnaryFunction function) =>
        function == Functions.Exp ? Unary(Lanes.Exp) : function == Functions.Log ? Unary(Lanes.Log) : null;

    private static MethodInfo Unary(Func<Vector<double>, Vector<double>> method) => method.Method;

    private static MethodInfo Binary(Func<Vector<double>, Vector<double>, Vector<double>> method) => method.Method;

    private static MethodInfo Ternary(Func<Vector<double>, Vector<double>, Vector<double>, Vector<double>> method) => method.Method;
}
