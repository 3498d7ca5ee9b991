namespace Shockline;

/// <summary>Equal cells. Its lengths are constants, so they cost a kernel nothing.</summary>
internal sealed class UniformMesh(Domain domain, bool isNodal, bool isPeriodic) : Mesh(domain, isNodal, isPeriodic)
{
    public override double SmallestWidth => Spacing;

    private double Spacing => Domain.Length / Cells;

    public override double X(int i) => Domain.From + Domain.Length * (IsNodal ? i : i + 0.5) / Cells;

    public override double CellStart(int cell) => Domain.From + Domain.Length * cell / Cells;

    public override double Index(double x) => (x - Domain.From) / Spacing - (IsNodal ? 0 : 0.5);

    public override double WidthAt(End end) => Spacing;

    public override Formula Width(Site site, int i) => Spacing;

    public override Formula Volume(Site site, int i)
    {
        bool isEndNode = IsNodal && site.IsEdge && (i == 0 || i == Count - 1);
        return isEndNode ? Spacing / 2 : Spacing;
    }

    public override Formula Distance(Site site, int face) => Spacing;

    // Neumaier's summation, so that a balance shows the scheme's rounding and not this sum's.
    public override double Integral(ReadOnlySpan<double> values)
    {
        double sum = Count > Cells ? -(values[0] + values[^1]) / 2 : 0,
            lost = 0;
        foreach (double value in values)
        {
            double next = sum + value;
            lost += Math.Abs(sum) >= Math.Abs(value) ? sum - next + value : value - next + sum;
            sum = next;
        }

        return (sum + lost) * Spacing;
    }
}
