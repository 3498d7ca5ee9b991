namespace Shockline;

/// <summary>What a node of a <see cref="Formula"/> computes.</summary>
internal enum Op : byte
{
    Constant,

    /// <summary>A value from outside: a name, or an <see cref="IInput"/>.</summary>
    Leaf,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Sqrt,
    Floor,
    Min,
    Max,
    Power,

    /// <summary>Its first argument, negated where the second has its sign bit set.</summary>
    TimesSign,

    /// <summary>A <see cref="UnaryFunction"/>.</summary>
    Call,
    Select,

    /// <summary>The value of its first argument with the derivative of its second.</summary>
    WithSlope,

    // Everything from here on is a condition.
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,
}

/// <summary>A leaf whose value is read when a formula is evaluated.</summary>
internal interface IInput
{
    double Read(int index);
}

/// <summary>A number that changes between evaluations, such as the time.</summary>
internal sealed class RuntimeScalar : IInput
{
    public double Value { get; set; }

    public static implicit operator Formula(RuntimeScalar scalar) => Formula.Leaf(scalar);

    public double Read(int index) => Value;
}
