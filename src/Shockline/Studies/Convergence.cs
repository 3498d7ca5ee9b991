namespace Shockline;

/// <summary>What a convergence study refines.</summary>
public enum Refine
{
    /// <summary>Cells and step together.</summary>
    Both,

    /// <summary>The cells, at one step that is short enough not to matter.</summary>
    Space,

    /// <summary>The step, on one grid.</summary>
    Time,
}

/// <summary>One run of a convergence study.</summary>
/// <param name="Solution">The run.</param>
/// <param name="Errors">Its error at the end time, for each variable.</param>
/// <param name="Orders">The orders that the errors show since the run before; null for the first.</param>
public sealed record ConvergenceLevel(Solution Solution, IReadOnlyList<ErrorNorms> Errors, IReadOnlyList<ErrorNorms>? Orders);

/// <summary>Errors and observed orders under refinement.</summary>
public sealed class Convergence
{
    internal const int MostLevels = 16;

    private Convergence(IReadOnlyList<ConvergenceLevel> levels, string? exactName, Refine refine)
    {
        (Levels, ExactName) = (levels, exactName);
        Method method = levels[^1].Solution.Method;
        ExpectedOrder = refine switch
        {
            Refine.Space => method.OrderInSpace(),
            Refine.Time => method.OrderInTime(),
            _ => Math.Min(method.OrderInSpace(), method.OrderInTime()),
        };
    }

    /// <summary>The runs, from the coarsest. Each halves the cells or the step.</summary>
    public IReadOnlyList<ConvergenceLevel> Levels { get; }

    /// <summary>The exact solution that errors are measured against; null if each run is held against the next finer one.</summary>
    public string? ExactName { get; }

    /// <summary>The method's order for smooth solutions.</summary>
    public int ExpectedOrder { get; }

    /// <summary>Runs a study.</summary>
    /// <param name="problem">The coarsest run.</param>
    /// <param name="method">The method to study.</param>
    /// <param name="refine">What to refine.</param>
    /// <param name="levels">How many errors to measure.</param>
    /// <param name="options">Threads, progress and cancellation.</param>
    /// <exception cref="InvalidProblemException">The problem, the method or the study is wrong.</exception>
    /// <exception cref="SolveFailedException">A run failed.</exception>
    public static Convergence Study(
        Problem problem,
        Method? method = null,
        Refine refine = Refine.Both,
        int levels = 5,
        SolveOptions? options = null
    )
    {
        (method, options) = (method ?? new Method(), options ?? new SolveOptions { KeepFrames = false });
        if (levels is < 2 or > MostLevels)
            throw new InvalidProblemException("levels", $"levels must be from 2 to {MostLevels}.");
        if (method.Scheme == Scheme.Exact || (method.Scheme == Scheme.LaxFriedrichs && refine != Refine.Both))
            throw new InvalidProblemException(
                "method.scheme",
                method.Scheme == Scheme.Exact
                    ? "the exact solution has no order. Choose a scheme."
                    : "lax-friedrichs converges only when cells and step shrink together. Refine both."
            );

        // On one grid the error of space would hide that of time, so steps are compared with each other.
        Reference? reference = refine == Refine.Time ? null : Reference.Of(problem, out _);
        int runs = reference is null ? levels + 1 : levels;
        Func<int, Problem> level = Series(problem, ref method, refine, runs, options);
        InvalidProblemException.ThrowIfAny(ProblemRules.Faults(level(runs - 1)));
        var solutions = new List<Solution>();
        for (int k = 0; k < runs; k++)
        {
            solutions.Add(
                Solver.Solve(
                    level(k),
                    method,
                    Relay.Part(options, k == 0 ? 0 : Math.Pow(4, k - runs), Math.Pow(4, k + 1 - runs)) with
                    {
                        KeepFrames = options.KeepFrames,
                    }
                )
            );
            foreach (string warning in solutions[^1].Warnings)
                options.OnWarning?.Invoke($"on {Spelling.Count(level(k).Domain.Cells!.Value)} cells, {warning}");
        }

        ErrorNorms[][] errors =
        [
            .. solutions
                .Take(levels)
                .Select(
                    (solution, k) =>
                        reference?.Errors(solution, options)
                        ?? ErrorNorms.Between(
                            solution.Final,
                            solutions[k + 1].Coarsened(solutions[k + 1].Final, refine == Refine.Time ? 1 : 2)
                        )
                ),
        ];
        return new(
            [.. errors.Select((now, k) => new ConvergenceLevel(solutions[k], now, k == 0 ? null : [.. errors[k - 1].Zip(now, Order)]))],
            reference?.Name,
            refine
        );
    }

    /// <summary>What the last observed order of a variable means, in a sentence or two.</summary>
    public string Explain(int variable = 0)
    {
        ErrorNorms order = Levels[^1].Orders![variable],
            error = Levels[^1].Errors[variable];
        double[] values = Levels[^1].Solution.Final.Values[variable];
        double maxOrder = Order(Levels[Math.Max(0, Levels.Count - 4)].Errors[variable], error).Max / Math.Min(3, Levels.Count - 1);
        string seen = $"The mean error falls at order {order.Mean.Text(3)}";
        if (error.Max <= 3e-12 * values.Max(Math.Abs))
            return "The errors are down to rounding, so their orders mean nothing. Start from a coarser grid or a longer step.";
        if (order.Mean >= ExpectedOrder - 0.25 && maxOrder >= 0.4)
            return $"{seen}; the method's order is {ExpectedOrder}.{(maxOrder < ExpectedOrder - 0.4 ? " The largest error falls more slowly, as it does at a kink or at an extremum that a limiter clips." : "")}";
        if (maxOrder < 0.4 && error.Max > 10 * error.Mean)
        {
            return $"{seen}, and the largest error hardly at all: the solution has a shock, a contact or a layer thinner than the cells. "
                + $"A jump is smeared over a few cells on every grid, which limits any method to order 1 in the mean, and less at a contact. The method's order {ExpectedOrder} shows only on smooth solutions.";
        }

        return $"{seen}, below the method's {ExpectedOrder}. The solution may have a kink or a jump, a boundary may limit the order, or the grids may still be too coarse: try more levels.";
    }

    private static ErrorNorms Order(ErrorNorms coarse, ErrorNorms fine) =>
        new(Math.Log2(coarse.Mean / fine.Mean), Math.Log2(coarse.L2 / fine.L2), Math.Log2(coarse.Max / fine.Max));

    private static Func<int, Problem> Series(Problem problem, ref Method method, Refine refine, int runs, SolveOptions options)
    {
        Method given = method;
        if (refine == Refine.Both)
            return k => (problem with { Time = problem.Time.WithFixedFrames() }).Refined(given, 1 << k);

        Problem Stepped(int factor, long steps) =>
            problem.Refined(given, factor) with
            {
                Time = new Timing(problem.Time.End) { Step = problem.Time.End / steps, Outputs = 1 },
            };
        int finest = refine == Refine.Time ? 1 : 1 << (runs - 1);
        SolveOptions quiet = options.Inner() with { KeepFrames = false };
        Solution trial = Solver.Solve(problem.Refined(given, finest), given, quiet);
        Method chosen = method = given with { Scheme = trial.Method.Scheme, Integrator = trial.Method.Integrator };

        // Automatic steps vary, so equal ones start well below their mean.
        long steps = problem.Time.Step is null ? 2 * trial.Steps : trial.Steps;
        if (refine == Refine.Time)
            return k => Stepped(1, steps << k);

        // The step is halved until that changes the finest run much less than halving its cells does.
        Solution Run(int factor) => Solver.Solve(Stepped(factor, steps), chosen, quiet);
        Solution fine = Run(finest);
        double ofSpace = Refinement.Difference(Run(finest / 2), fine).Mean / (1 << chosen.OrderInSpace());
        for (int halvings = 0; halvings < 6; halvings++)
        {
            steps *= 2;
            (Solution before, fine) = (fine, Run(finest));
            if (Refinement.Difference(before, fine).Mean < 0.1 * ofSpace + 1e-14)
                break;
        }

        return k => Stepped(1 << k, steps);
    }
}
