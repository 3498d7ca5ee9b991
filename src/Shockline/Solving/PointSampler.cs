namespace Shockline;

/// <summary>
/// Point values from nodes or cell averages, by a polynomial of the scheme's order or better. Its stencil grows away from
/// jumps (Harten, Engquist, Osher and Chakravarthy 1987) and inward from the ends.
/// </summary>
internal sealed class PointSampler(Problem problem, Grid grid, int order)
{
    // The stencil leaves the centred choice only for a side that is this much smoother.
    private const double Bias = 4;

    private readonly int _size = Math.Min(order >= 5 ? 7 : 3, grid.Count);
    private readonly End[] _ends = problem.Ends;

    public void Sample(ReadOnlySpan<double> values, int variable, double time, double[] points, double[] result, double[] doubts)
    {
        Span<double> stencil = stackalloc double[_size];
        for (int k = 0; k < points.Length; k++)
        {
            double index = grid.Index(points[k]);
            int nearest = grid.IsPeriodic ? (int)Math.Round(index) : grid.Nearest(points[k]),
                first = nearest;
            for (int size = 1; size < _size; size++)
                first -= GrowsLeft(values, first, size, index) ? 1 : 0;
            for (int j = 0; j < _size; j++)
                stencil[j] = At(values, first + j);
            double value =
                grid.IsNodal && Math.Abs(index - nearest) < 1e-10 ? At(values, nearest) : Interpolate(stencil, index - first);
            result[k] = Tamed(value, values, nearest);
            doubts[k] = Roughness(values, nearest);
            foreach (End end in _ends)
                MeetEnd(end, values, variable, time, points[k], ref result[k], ref doubts[k]);
        }
    }

    private static double At(ReadOnlySpan<double> values, int i) => values[(i % values.Length + values.Length) % values.Length];

    private static double Difference(ReadOnlySpan<double> values, int first, int degree)
    {
        double sum = 0,
            weight = 1;
        for (int j = 0; j <= degree; j++, weight *= -(degree - j + 1.0) / j)
            sum += weight * At(values, first + j);
        return Math.Abs(sum);
    }

    private bool GrowsLeft(ReadOnlySpan<double> values, int first, int size, double index)
    {
        if (!grid.IsPeriodic && (first == 0 || first + size == values.Length))
            return first > 0;
        double left = Difference(values, first - 1, size),
            right = Difference(values, first, size);
        return index - (first - 1) < first + size - index ? left <= Bias * right : Bias * left < right;
    }

    // Newton's forward form. Averages are the slopes of their running sum, which is interpolated at the faces.
    private double Interpolate(Span<double> stencil, double at)
    {
        double sum = 0,
            product = 1,
            slope = 0,
            s = grid.IsNodal ? at : at + 0.5;
        for (int degree = 0; degree < stencil.Length; degree++)
        {
            double before = product;
            (product, slope) = (product * (s - degree) / (degree + 1), (slope * (s - degree) + product) / (degree + 1));
            sum += stencil[0] * (grid.IsNodal ? before : slope);
            for (int j = 0; j + 1 < stencil.Length - degree; j++)
                stencil[j] = stencil[j + 1] - stencil[j];
        }

        return sum;
    }

    // At the edge of a plateau a polynomial overshoots, and a smooth solution has no such edge.
    private double Tamed(double value, ReadOnlySpan<double> values, int i)
    {
        if (!grid.IsPeriodic && (i == 0 || i == values.Length - 1))
            return value;
        double before = At(values, i - 1),
            own = At(values, i),
            after = At(values, i + 1);
        double small = Math.Min(Math.Abs(own - before), Math.Abs(after - own)),
            large = Math.Max(Math.Abs(own - before), Math.Abs(after - own));
        bool besidePlateau =
            Difference(values, Math.Abs(own - before) == small ? i - 2 : i + 1, 1) <= 0.1 * large && small <= 0.1 * large;
        return besidePlateau
            ? Math.Clamp(value, Math.Min(own, Math.Min(before, after)), Math.Max(own, Math.Max(before, after)))
            : value;
    }

    // A centred sixth difference: tiny where the solution is resolved, and a good part of any jump within three rows.
    private double Roughness(ReadOnlySpan<double> values, int i)
    {
        int degree = Math.Min(6, values.Length - 1);
        return Difference(values, grid.IsPeriodic ? i - 3 : Math.Clamp(i - 3, 0, values.Length - 1 - degree), degree) / 128;
    }

    // A variable that diffuses takes its Dirichlet value on the end, through a layer that may be thinner than a cell.
    private void MeetEnd(End end, ReadOnlySpan<double> values, int variable, double time, double x, ref double value, ref double doubt)
    {
        if (
            Math.Abs(x - end.X) > 3 * grid.Width
            || end[variable] != ConditionKind.Dirichlet
            || problem.Equation.Diffusions[variable].IsZero
        )
            return;
        double given = end.Values[variable].Evaluate(x, time);
        int first = end.IsLeft ? 0 : values.Length - _size;
        double reached = Interpolate(values.Slice(first, _size).ToArray(), grid.Index(end.X) - first);
        (value, doubt) = x == end.X ? (given, 0) : (value, Math.Max(doubt, Math.Abs(reached - given)));
    }
}
