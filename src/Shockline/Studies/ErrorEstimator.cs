namespace Shockline;

/// <summary>
/// Estimates the error of the latest in a series of solutions, each on twice the cells of the one before, by Richardson's
/// argument at the order that is observed rather than the one that is promised. It errs on the side of doubt.
/// </summary>
internal sealed class ErrorEstimator(Accuracy target, Survey survey)
{
    /// <summary>Success is claimed only when the estimate is this many times below the target.</summary>
    public const double Margin = 3;

    private const double SlowestOrder = 0.4;
    private const int CellsToBeSureOfAJump = 4096;

    private readonly bool _keepsCorners = survey.Problem.Equation.Diffusions.Any(d => d.IsZero);
    private readonly List<double> _differences = [],
        _steps = [];
    private Solution? _last;
    private double _size;

    /// <summary>Why no finer grid will help, once that is clear.</summary>
    public string? Obstacle { get; private set; }

    public string Advice =>
        target.Norm == Norm.Max && HasJump && _keepsCorners
            ? "No grid bounds the largest error across a shock: use norm = \"mean\", or output.points away from it."
            : "Ask for a larger error, or raise the budget.";

    // The step between neighbouring cells halves with the cells, unless the solution jumps there.
    private bool HasJump =>
        _steps.Count > 2 && _steps[^1] > 1e-9 * _size && (_steps[^1] > 0.75 * _steps[^2] || _steps[^1] > 0.45 * _steps[^3]);

    /// <param name="solution">The solution as it is reported.</param>
    /// <param name="solved">The same on the grid that it was solved on.</param>
    public ErrorEstimate Add(Solution solution, Solution solved)
    {
        bool hasNewIntegrator = _last?.Method.Integrator != solution.Method.Integrator;
        if (_last is not null)
            _differences.Add(target.Of(Refinement.Difference(_last, solution)));
        (_last, _size) = (solution, solution.Frames.SelectMany(frame => frame.Values).Max(values => values.Max(Math.Abs)));
        _steps.Add(solved.Frames.Skip(1).Max(frame => frame.LargestStep));
        if (_differences.Count < 3)
            return new(double.PositiveInfinity, double.NaN);

        double latest = _differences[^1],
            earlier = _differences[^2],
            rounding = 1e-15 * _size * Math.Sqrt(solution.Steps + 10);
        double observed = Math.Log2(earlier / latest),
            trend = Math.Log2(_differences[^3] / latest) / 2;
        bool isOnOwnGrid = solution.Problem.Points is null && ReferenceEquals(solution, solved);
        bool isRough = _keepsCorners ? HasJump || survey.HasCorners : HasJump && isOnOwnGrid;
        double error = isRough ? Rough(trend) : Smooth(observed, trend, solution.Method);

        // The last difference may be all that a newly chosen integrator gets wrong.
        error = hasNewIntegrator ? Math.Max(error, latest) : error;
        if (Math.Max(latest, earlier) is var larger && larger < Math.Max(100 * rounding, 0.01 * target.Error))
            error = Math.Min(error, 3 * larger);
        error = Math.Max(Math.Max(error, rounding), isOnOwnGrid ? UnresolvedOnGrid(solution) : UnresolvedAtPoints(solution));

        bool isStuck =
            _keepsCorners
            && isOnOwnGrid
            && HasJump
            && _steps[^1] > 0.6 * _steps[^4]
            && solution.Problem.Domain.Cells >= CellsToBeSureOfAJump;
        if (target.Norm == Norm.Max && isStuck && Margin * _steps[^1] > target.Error)
            Obstacle = $"the solution has a jump of at least {_steps[^1].Text(2)}, which stays as the cells shrink";
        else if (Margin * rounding > target.Error && latest < 1000 * rounding)
            Obstacle = $"rounding errors, about {rounding.Text(1)}, are as large as that";
        double shown = isRough ? trend : observed;
        return new(error, double.IsFinite(shown) ? shown : double.NaN);
    }

    private double Smooth(double observed, double trend, Method method)
    {
        // The lower of the method's two orders takes over sooner or later, perhaps on this very grid.
        int formalOrder = Math.Min(method.OrderInSpace(), method.OrderInTime());
        double order = Math.Min(Math.Min(observed, trend + 0.5), formalOrder);

        // One difference can be small by chance, but not much smaller than the trend allows.
        double difference = Math.Max(_differences[^1], _differences[^2] / Math.Pow(2, Math.Min(trend, formalOrder) + 1.5));
        return order >= SlowestOrder ? difference / (Math.Pow(2, order) - 1) : double.PositiveInfinity;
    }

    // Jumps and kinks leave a first-order error, which a faster one can hide, and which varies tenfold with a shock's
    // place in its cell. So the envelope of the differences counts, at first order or less.
    private double Rough(double trend)
    {
        double gain = Math.Pow(2, Math.Clamp(double.IsNaN(trend) ? 1 : trend, 0.6, 1)),
            fading = Math.Max(gain, Math.Min(3, Math.Pow(2, trend)));
        return Enumerable.Range(0, 3).Max(back => _differences[^(back + 1)] / Math.Pow(double.IsNaN(fading) ? gain : fading, back))
            / (gain - 1);
    }

    // A layer thinner than the cells looks the same on every grid, so no difference between grids shows its error.
    private double UnresolvedOnGrid(Solution solution)
    {
        Domain domain = solution.Problem.Domain;
        double cell = 1.0 / domain.Cells!.Value,
            layer = solution.Pace.Diffusivity == 0 ? 0 : 4 * solution.Pace.Diffusivity / solution.Pace.Speed / domain.Length;
        return !HasJump ? 0 : _steps[^1] * (target.Norm == Norm.Max ? 1 : Math.Clamp(layer, 0.05 * cell, cell));
    }

    private double UnresolvedAtPoints(Solution solution) =>
        solution
            .Frames.SelectMany(frame => frame.Doubts ?? [])
            .Select(doubts => target.Norm == Norm.Max ? doubts.Max() : doubts.Average())
            .DefaultIfEmpty()
            .Max();
}
