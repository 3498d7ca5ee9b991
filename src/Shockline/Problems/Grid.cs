namespace Shockline;

/// <summary>Equal cells, or the nodes between them. A periodic grid of nodes drops the last.</summary>
internal sealed class Grid(Domain domain, bool isNodal, bool isPeriodic)
{
    private Column? _positions;

    public Domain Domain => domain;

    public bool IsNodal => isNodal;

    public bool IsPeriodic => isPeriodic;

    public int Cells { get; } =
        domain.Cells
        ?? throw new InvalidProblemException(
            "domain",
            "cells is missing. Give a number of cells, such as cells = 200, or an [accuracy] table."
        );

    public int Count => isNodal && !isPeriodic ? Cells + 1 : Cells;

    public double Width => domain.Length / Cells;

    /// <summary>The largest difference between a row and the next, and that row.</summary>
    public static (double Size, int Row) LargestStep(ReadOnlySpan<double> values)
    {
        (double Size, int Row) largest = default;
        for (int i = 0; i + 1 < values.Length; i++)
            largest = Math.Abs(values[i + 1] - values[i]) is var size && size > largest.Size ? (size, i) : largest;
        return largest;
    }

    /// <summary>The position of a node, or of a cell's centre.</summary>
    public double X(int i) => domain.From + domain.Length * (isNodal ? i : i + 0.5) / Cells;

    /// <summary>A position in cell widths from the first row.</summary>
    public double Index(double x) => (x - domain.From) / Width - (isNodal ? 0 : 0.5);

    public int Nearest(double x) => Math.Clamp((int)Math.Round(Index(x)), 0, Count - 1);

    public double[] Positions()
    {
        var positions = new double[Count];
        for (int i = 0; i < positions.Length; i++)
            positions[i] = X(i);
        return positions;
    }

    /// <summary>The position of a row, in a traced formula.</summary>
    public Formula X(Site site, int i)
    {
        if (site.IsEdge)
            return X(i);
        if (_positions is null)
            Positions().CopyTo((_positions = new Column(Count)).Values);
        return site.Read(_positions, i);
    }

    /// <summary>The integral of grid values over the domain: exact for cells, and by the trapezoid rule for nodes.</summary>
    public double Integral(ReadOnlySpan<double> values)
    {
        // Neumaier's summation, so that a balance shows the scheme's rounding and not this sum's.
        double sum = Count > Cells ? -(values[0] + values[^1]) / 2 : 0,
            lost = 0;
        foreach (double value in values)
        {
            double next = sum + value;
            lost += Math.Abs(sum) >= Math.Abs(value) ? sum - next + value : value - next + sum;
            sum = next;
        }

        return (sum + lost) * Width;
    }
}
