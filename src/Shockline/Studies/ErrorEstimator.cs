namespace Shockline;

/// <summary>
/// Estimates the error of the latest in a series of solutions, each on twice the cells of the one before, by Richardson's
/// argument at the order that is observed rather than the one that is promised. It errs on the side of doubt.
/// </summary>
internal sealed class ErrorEstimator(Accuracy target, int formalOrder)
{
    /// <summary>Success is claimed only when the estimate is this many times below the target.</summary>
    public const double Margin = 2;

    private const double SlowestOrder = 0.4;
    private const int CellsToBeSureOfAJump = 4096;

    private readonly List<double> _differences = [], _jumps = [];
    private Solution? _last;

    /// <summary>Why no finer grid will help, once that is clear.</summary>
    public string? Obstacle { get; private set; }

    public string Advice => target.Norm == Norm.Max && (HasJump || (_differences.Count > 1 && _differences[^1] > 0.7 * _differences[^2] && _differences[^1] > 1e-9 * Size))
        ? "No grid bounds the largest error across a shock: use norm = \"mean\", or output.points away from it."
        : "Ask for a larger error, or raise the budget.";

    // The step between neighbouring cells halves with the cells, unless the solution jumps there.
    private bool HasJump => _jumps.Count > 1 && _jumps[^1] > 0.75 * _jumps[^2] && _jumps[^1] > 1e-9 * Size;

    private double Size => _last!.Frames.SelectMany(frame => frame.Values).Max(values => values.Max(Math.Abs));

    public ErrorEstimate Add(Solution solution)
    {
        bool isOnFinerGrid = solution.Problem.Points is null && solution.Problem.Domain.Cells != _last?.Problem.Domain.Cells;
        if (_last is not null)
            _differences.Add(target.Of(Refinement.Difference(_last, solution)));
        _last = solution;
        _jumps.Add(isOnFinerGrid ? solution.Frames.Skip(1).SelectMany(frame => frame.Values).Max(LargestStep) : 0);
        if (_differences.Count < 3)
            return new(double.PositiveInfinity, double.NaN);

        double latest = _differences[^1], earlier = _differences[^2], rounding = 1e-15 * Size * Math.Sqrt(solution.Steps + 10);
        double observed = Math.Log2(earlier / latest), order = Math.Min(Math.Min(observed, Math.Log2(_differences[^3] / earlier) + 0.5), formalOrder);

        // One difference can be small by chance, but not much smaller than the method's order allows.
        double error = order >= SlowestOrder ? Math.Max(latest, earlier / Math.Pow(2, formalOrder + 0.5)) / (Math.Pow(2, order) - 1) : double.PositiveInfinity;
        double largest = Math.Max(latest, earlier);
        if (largest < 100 * rounding || largest < 0.01 * target.Error)
            error = Math.Min(error, 3 * largest);
        error = Math.Max(Math.Max(error, rounding), Unresolved(solution));

        bool isStuck = _jumps.Count > 3 && HasJump && _jumps[^1] > 0.6 * _jumps[^4] && solution.Problem.Domain.Cells >= CellsToBeSureOfAJump;
        if (target.Norm == Norm.Max && isStuck && solution.Problem.Equation.Diffusions.Any(d => d.IsZero) && Margin * _jumps[^1] > target.Error)
            Obstacle = $"the solution has a jump of at least {_jumps[^1].Text(2)}, which stays as the cells shrink";
        else if (Margin * rounding > target.Error && latest < 1000 * rounding)
            Obstacle = $"rounding errors, about {rounding.Text(1)}, are as large as that";
        return new(error, double.IsFinite(observed) ? observed : double.NaN);
    }

    private static double LargestStep(double[] values) => values.Zip(values.Skip(1), (a, b) => Math.Abs(b - a)).Max();

    // A layer thinner than the cells looks the same on every grid, so no difference between grids shows its error.
    private double Unresolved(Solution solution)
    {
        Domain domain = solution.Problem.Domain;
        double atPoints = solution.Frames.SelectMany(frame => frame.Doubts ?? []).Select(doubts => target.Norm == Norm.Max ? doubts.Max() : doubts.Average()).DefaultIfEmpty().Max();
        double layer = solution.Pace.Diffusivity == 0 ? 0 : Math.Min(4 * solution.Pace.Diffusivity / solution.Pace.Speed / domain.Length, 1.0 / domain.Cells!.Value);
        return Math.Max(atPoints, !HasJump ? 0 : _jumps[^1] * (target.Norm == Norm.Max ? 1 : layer));
    }
}
