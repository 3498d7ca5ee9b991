namespace Shockline;

/// <summary>A Gauss–Legendre rule on [0, 1].</summary>
internal sealed record Quadrature(double[] Nodes, double[] Weights)
{
    /// <summary>Exact to degree 5.</summary>
    public static Quadrature Three { get; } =
        new([0.5 - Math.Sqrt(0.15), 0.5, 0.5 + Math.Sqrt(0.15)], [5.0 / 18, 8.0 / 18, 5.0 / 18]);

    public static Quadrature Of(int order)
    {
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(0, 1, order);
        return new(rule.Abscissas, rule.Weights);
    }
}
