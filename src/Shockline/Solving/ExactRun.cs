using System.Diagnostics;

namespace Shockline;

/// <summary>Reports an exact solution in the same way as a run.</summary>
internal static class ExactRun
{
    public static Solution Solve(Problem problem, Survey survey, Method given, SolveOptions options)
    {
        var solution = new Solution(problem, MethodRules.Complete(given, survey.Problem));
        ExactSolution exact = ExactSolutions.Find(survey);
        double[] x = problem.Points?.ToArray() ?? new Grid(problem.Domain, !solution.HoldsAverages, problem.IsPeriodic).Positions();
        var log = new FrameLog(problem, options);
        options.OnStart?.Invoke(solution);
        var clock = new Stopwatch();
        try
        {
            foreach (double time in problem.Time.FrameTimes())
            {
                clock.Start();
                Frame frame = exact.Frame(problem, time, x, solution.HoldsAverages, options);
                clock.Stop();
                if (!frame.Values.All(values => Array.TrueForAll(values, double.IsFinite)))
                    throw new SolveFailedException(
                        FailureKind.BlewUp,
                        $"the exact solution is not a finite number at t = {time.Text()}. Check the formulas there.",
                        solution with
                        {
                            Frames = log.Frames,
                        }
                    );
                log.Add(frame);
                options.OnGlimpse?.Invoke(frame);
                options.Progress?.Report(time / problem.Time.End);
            }
        }
        catch (OperationCanceledException)
        {
            throw new SolveCancelledException(solution with { Frames = log.Frames }, options.Cancellation);
        }

        return solution with
        {
            Frames = log.Frames,
            SolveSeconds = clock.Elapsed.TotalSeconds,
        };
    }

    /// <summary>The solution at these points, or its averages over the equal cells that they are the centres of.</summary>
    public static Frame Frame(
        this ExactSolution exact,
        Problem problem,
        double time,
        double[] x,
        bool averages,
        SolveOptions options
    ) =>
        new(
            time,
            x,
            problem.Equation.Variables,
            averages ? exact.Averages(time, x.Length, options.Cancellation) : exact.Points(time, x, options.Cancellation)
        );
}
