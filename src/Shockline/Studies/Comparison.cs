namespace Shockline;

/// <summary>A method with the name that it goes by in a comparison, and perhaps steps of its own.</summary>
internal sealed record Contender(string Name, Method Method, Timing? Time = null);

/// <summary>How one method did. The figures are for the last frame of one variable, and null if the run failed.</summary>
internal sealed record Outcome(
    string Name,
    Solution Solution,
    SolveFailedException? Failure,
    ErrorNorms? Error,
    double? Overshoot,
    double? TotalVariation
);

/// <summary>Several methods on one problem.</summary>
internal static class Comparison
{
    public static List<Outcome> Run(
        Problem problem,
        IReadOnlyList<Contender> contenders,
        int variable,
        Reference? reference,
        SolveOptions options
    )
    {
        var survey = new Survey(problem);
        var outcomes = new List<Outcome>();
        Frame? curve = survey.Range.Confines ? null : reference?.Curve(problem.Time.End, options);
        (double Low, double High)? range =
            survey.Range.Confines ? (survey.Range.Low[variable], survey.Range.High[variable])
            : curve is null ? null
            : (curve.Values[variable].Min(), curve.Values[variable].Max());
        foreach (var (k, (name, method, time)) in contenders.Index())
        {
            SolveOptions part = Relay.Part(options, (double)k / contenders.Count, (k + 1.0) / contenders.Count) with
            {
                KeepFrames = options.KeepFrames,
                OnWarning = warning => options.OnWarning?.Invoke($"{name}: {warning}"),
            };
            try
            {
                Solution solution = Solver.Solve(problem with { Time = time ?? problem.Time }, method, part);
                double[] values = solution.Final.Values[variable];
                double? overshoot = range is var (low, high) ? Math.Max(0, Math.Max(values.Max() - high, low - values.Min())) : null;
                outcomes.Add(
                    new(
                        name,
                        solution,
                        null,
                        reference?.Errors(solution, options)[variable],
                        overshoot,
                        TotalVariation(values, problem.IsPeriodic)
                    )
                );
            }
            catch (SolveFailedException failure)
            {
                outcomes.Add(new(name, failure.Partial, failure, null, null, null));
            }
        }

        return outcomes;
    }

    public static double TotalVariation(double[] values, bool isPeriodic) =>
        values.Zip(values.Skip(1), (a, b) => Math.Abs(b - a)).Sum() + (isPeriodic ? Math.Abs(values[^1] - values[0]) : 0);
}
