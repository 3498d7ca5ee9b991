namespace Shockline;

/// <summary>The lowest and highest value of each variable in the initial and boundary data.</summary>
internal sealed record DataRange(double[] Low, double[] High)
{
    /// <summary>Whether the solution must stay between them, by the maximum principle.</summary>
    public bool Confines { get; init; }

    /// <summary>The largest size of each of the equation's <see cref="Equation.Coefficients"/>.</summary>
    public double[] CoefficientSizes { get; init; } = [];

    public double LargestSize => Enumerable.Range(0, Low.Length).Max(Size);

    public double Size(int variable) => Math.Max(Math.Abs(Low[variable]), Math.Abs(High[variable]));
}
