using System.Diagnostics;

namespace Shockline;

/// <summary>Doubles the grid until an accuracy is met, the budget is spent, or the solutions show that it cannot be met.</summary>
/// <param name="target">The request.</param>
/// <param name="problem">What to solve.</param>
/// <param name="given">The user's method, perhaps empty.</param>
/// <param name="options">How to report.</param>
/// <param name="keepsGrid">Whether results go back to the problem's own cells, as a dataset needs.</param>
internal sealed class AccuracySearch(Accuracy target, Problem problem, Method given, SolveOptions options, bool keepsGrid)
{
    private const int FirstCells = 32;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private Solution? _best;
    private long _steps,
        _rejected,
        _iterations;
    private double _seconds;

    public static Method MethodFor(Method given) =>
        given.Scheme is null && given.Limiter is null ? given with { Scheme = Scheme.Weno5, PrefersOrder = true } : given;

    public Solution Solve()
    {
        InvalidProblemException.ThrowIfAny([.. target.Faults, .. ProblemRules.Faults(problem)]);
        if (given.Scheme == Scheme.Exact)
            throw new InvalidProblemException(
                "accuracy",
                "the exact solution needs no refinement. Remove [accuracy], or scheme = \"exact\"."
            );
        Problem first = problem with
        {
            Domain = problem.Domain with { Cells = problem.Domain.Cells ?? FirstCells },
            Time = problem.Time.WithFixedFrames(),
        };
        var survey = new Survey(first);
        Method method = MethodFor(given);
        var estimator = new ErrorEstimator(target, survey);
        int factor = 1;
        for (
            int fewest = ResolvingCells(survey);
            first.Domain.Cells * factor < fewest && first.Domain.Cells * factor * 16L <= target.MaxCells;

        )
            factor *= 2;

        string? obstacle = null;
        for (double before = 0, failures = 0; obstacle is null; factor *= 2)
        {
            double start = _clock.Elapsed.TotalSeconds;
            Problem level = first.Refined(method, factor);
            try
            {
                Solution? solution = Attempt(level, method);
                if (solution is null)
                    break;
                Solution reported = keepsGrid ? solution.Coarsened(factor) : solution;
                _best = reported with { Estimate = estimator.Add(reported, solution) };
                if (_best.Estimate!.Error * ErrorEstimator.Margin <= target.Error)
                    return Publish();
            }
            catch (SolveFailedException failure) when (failure.Kind != FailureKind.IllPosed && ++failures < 4 && _best is null)
            {
                // A grid that is too coarse for the problem can fail where a finer one does not.
                continue;
            }
            catch (SolveFailedException failure)
            {
                _best = failure.Partial;
                throw new SolveFailedException(
                    failure.Kind,
                    $"on {Spelling.Count(level.Domain.Cells!.Value)} cells, {failure.Message}",
                    Publish()
                );
            }

            double took = _clock.Elapsed.TotalSeconds - start,
                next = took * Math.Clamp(took / before, 3, 8);
            obstacle = estimator.Obstacle
                ?? (
                    2L * level.Domain.Cells > target.MaxCells
                        ? $"the budget of {Spelling.Count(target.MaxCells)} cells (accuracy.max_cells) is spent"
                    : start + took + next > target.MaxSeconds && took > 0.2 ? OutOfTime
                    : null
                );
            before = took;
        }

        Solution best = Publish();
        string reached = best.Estimate is { Error: < double.PositiveInfinity } estimate
            ? $"an estimated {target.Norm.Name()} error of {estimate.Error.Text(2)}, and success needs 1/{ErrorEstimator.Margin.Text()} of the target"
            : "an error that cannot be estimated";
        throw new SolveFailedException(
            FailureKind.MissedAccuracy,
            $"the accuracy {target.Error.Text()} was not reached: {obstacle ?? OutOfTime}. The best result, on {Spelling.Count(best.Problem.Domain.Cells!.Value)} cells, has {reached}. {estimator.Advice}",
            best
        );
    }

    private string OutOfTime => $"the next grid would pass the budget of {target.MaxSeconds.Text()} s (accuracy.max_seconds)";

    // Grids that all miss a narrow feature would agree with each other, so the first one has to see the data.
    private static int ResolvingCells(Survey survey)
    {
        const int Finest = 1 << 14;
        Problem problem = survey.Problem;
        Equation equation = problem.Equation;
        Vec w = problem.InitialState;
        var at = new Place(Formula.X, problem.Time.End / 2);
        Formula[] data =
        [
            .. w.Concat(equation.Source(w, at))
                .Concat(equation.Diffusion(w, at))
                .Concat(equation.Flux(w, at))
                .Where(formula => !formula.IsConstant),
        ];
        var averages = new Field(data.Length, Finest);
        if (data.Length > 0)
            new Profile(data, problem.Domain).Average(averages);
        int cells = FirstCells;
        foreach (Column column in averages.Columns)
        {
            double[] fine = column.Values.ToArray();
            while (
                Variation([.. fine.Chunk(Finest / cells).Select(part => part.Average())])
                < 0.5 * Variation(fine) - 1e-9 * fine.Max(Math.Abs)
            )
                cells *= 2;
        }

        return cells;

        static double Variation(double[] values) => Comparison.TotalVariation(values, isPeriodic: false);
    }

    /// <returns>Null if the time ran out.</returns>
    private Solution? Attempt(Problem level, Method method)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(options.Cancellation);
        deadline.CancelAfter(TimeSpan.FromSeconds(Math.Max(0, 1.2 * target.MaxSeconds - _clock.Elapsed.TotalSeconds)));
        var progress = new Relay(_ => options.Progress?.Report(Math.Min(1, _clock.Elapsed.TotalSeconds / target.MaxSeconds)));
        try
        {
            Solution solution = Solver.Solve(
                level,
                method,
                options.Inner() with
                {
                    Cancellation = deadline.Token,
                    Progress = progress,
                }
            );
            (_steps, _rejected, _iterations, _seconds) = (
                _steps + solution.Steps,
                _rejected + solution.RejectedSteps,
                _iterations + solution.Iterations,
                _seconds + solution.SolveSeconds
            );
            return solution;
        }
        catch (SolveCancelledException stopped)
        {
            _best ??= stopped.Partial;
            return options.Cancellation.IsCancellationRequested
                ? throw new SolveCancelledException(Publish(), options.Cancellation)
                : null;
        }
        catch (InvalidProblemException refusal) when (_best is not null)
        {
            throw new SolveFailedException(FailureKind.MissedAccuracy, refusal.Faults[0].Message, _best);
        }
    }

    private Solution Publish()
    {
        Solution best = _best! with { Steps = _steps, RejectedSteps = _rejected, Iterations = _iterations, SolveSeconds = _seconds };
        return FrameLog.Replay(best, options);
    }
}
