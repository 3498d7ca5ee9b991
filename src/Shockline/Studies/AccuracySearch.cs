using System.Diagnostics;

namespace Shockline;

/// <summary>Doubles the grid until an accuracy is met, the budget is spent, or the solutions show that it cannot be met.</summary>
/// <param name="target">The request.</param>
/// <param name="problem">What to solve.</param>
/// <param name="given">The user's method, perhaps empty.</param>
/// <param name="options">How to report.</param>
/// <param name="keepsGrid">Whether results go back to the problem's own cells, as a dataset needs.</param>
internal sealed class AccuracySearch(
    Accuracy target,
    Problem problem,
    Method given,
    SolveOptions options,
    bool keepsGrid
)
{
    // An estimate takes four grids, so the first must leave room in the budget to double the cells this many times over.
    private const long RoomToRefine = 16;

    // A grid that is too coarse for the problem can fail where a finer one does not, so this many may.
    private const int MostCoarseFailures = 3;

    // Doubling the cells makes a solve from 3 to 8 times as long. One under so many seconds foretells nothing.
    private const double LeastSlowdown = 3;
    private const double MostSlowdown = 8;
    private const double TellingSeconds = 0.2;

    // A solve that has begun may run over the budget by this factor.
    private const double Overrun = 1.2;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private Solution? _best;
    private long _steps,
        _rejected,
        _iterations;
    private double _seconds;

    public static Method MethodFor(Method given) =>
        given.Scheme is null && given.Limiter is null
            ? given with
            {
                Scheme = Scheme.Weno5,
                PrefersOrder = true,
            }
            : given;

    public Solution Solve()
    {
        InvalidProblemException.ThrowIfAny([.. target.Faults, .. ProblemRules.Faults(problem)]);
        if (given.Scheme == Scheme.Exact)
            throw new InvalidProblemException(
                "accuracy",
                "the exact solution needs no refinement. Remove [accuracy], or scheme = \"exact\"."
            );
        Problem first = problem.WithCells(problem.Domain.Cells ?? DataResolution.FewestCells) with
        {
            Time = problem.Time.WithFixedFrames(),
        };
        var analysis = new ProblemAnalysis(first);
        Method method = MethodFor(given);
        var estimator = new ErrorEstimator(target, analysis);
        string? obstacle = null;
        double before = 0;
        for (int factor = FirstFactor(analysis), failures = 0; obstacle is null; factor *= 2)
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
            catch (SolveFailedException failure)
                when (failure.Kind != FailureKind.IllPosed && _best is null && failures < MostCoarseFailures)
            {
                failures++;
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

            double took = _clock.Elapsed.TotalSeconds - start;
            obstacle = estimator.Obstacle ?? SpentBudget(level, start, took, before);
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

    private string OutOfTime =>
        $"the next grid would pass the budget of {target.MaxSeconds.Text()} s (accuracy.max_seconds)";

    // Grids that all miss a narrow feature would agree with each other, so the first one has to see the data.
    private int FirstFactor(ProblemAnalysis analysis)
    {
        int cells = analysis.Problem.Domain.Cells!.Value,
            fewest = DataResolution.Cells(analysis.Problem),
            factor = 1;
        while (cells * factor < fewest && cells * factor * RoomToRefine <= target.MaxCells)
            factor *= 2;
        return factor;
    }

    /// <summary>Why the next grid cannot be afforded, if it cannot.</summary>
    /// <param name="level">The grid just solved.</param>
    /// <param name="start">When that began, in seconds.</param>
    /// <param name="took">How long it took.</param>
    /// <param name="before">How long the one before it took.</param>
    private string? SpentBudget(Problem level, double start, double took, double before)
    {
        if (2L * level.Domain.Cells > target.MaxCells)
            return $"the budget of {Spelling.Count(target.MaxCells)} cells (accuracy.max_cells) is spent";
        double next = took * Math.Clamp(took / before, LeastSlowdown, MostSlowdown);
        return start + took + next > target.MaxSeconds && took > TellingSeconds ? OutOfTime : null;
    }

    /// <returns>Null if the time ran out.</returns>
    private Solution? Attempt(Problem level, Method method)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(options.Cancellation);
        deadline.CancelAfter(
            TimeSpan.FromSeconds(Math.Max(0, Overrun * target.MaxSeconds - _clock.Elapsed.TotalSeconds))
        );
        var progress = new ProgressForwarder(_ =>
            options.Progress?.Report(Math.Min(1, _clock.Elapsed.TotalSeconds / target.MaxSeconds))
        );
        try
        {
            SolveOptions timed = options.Inner() with { Cancellation = deadline.Token, Progress = progress };
            Solution solution = Solver.Solve(level, method, timed);
            _steps += solution.Steps;
            _rejected += solution.RejectedSteps;
            _iterations += solution.Iterations;
            _seconds += solution.SolveSeconds;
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
        Solution best = _best! with
        {
            Steps = _steps,
            RejectedSteps = _rejected,
            Iterations = _iterations,
            SolveSeconds = _seconds,
        };
        return FrameLog.Replay(best, options);
    }
}
