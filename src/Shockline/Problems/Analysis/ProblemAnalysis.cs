using static Shockline.Formula;

namespace Shockline;

/// <summary>A problem that has been checked, with what its data show. Everything that solves it reads this.</summary>
internal sealed class ProblemAnalysis
{
    // Of a variable's size. Initial and boundary values that are closer than this meet without a jump.
    private const double Agreement = 1e-9;

    /// <exception cref="InvalidProblemException">The problem is wrong.</exception>
    public ProblemAnalysis(Problem problem)
    {
        InvalidProblemException.ThrowIfAny(ProblemRules.Faults(problem));
        Equation equation = problem.Equation;
        var initial = new Profile(problem.InitialState, problem.Domain);
        initial.RequireFinite(v => $"initial.{equation.Variables[v]}");
        DataRange initialRange = DataRanges.OfInitialState(equation, initial);
        RequireFiniteExact(problem);

        var regularised = equation.Regularised(problem.InitialState, initialRange);
        Start = regularised?.State ?? problem.InitialState;
        Warnings = regularised is var (_, warning) ? [warning] : [];
        Range = DataRanges.OfProblem(problem, initialRange);
        Problem = problem with { Equation = equation.TunedTo(Range) };
        Forcing = new Forcing(problem, Range);
        InitialCorners = initial.Corners.Count;
        HasCorners = InitialCorners + Forcing.Switches.Length > 0 || problem.Ends.Any(ClashesWithInitialState);
    }

    /// <summary>The problem, with its equation tuned to the data.</summary>
    public Problem Problem { get; }

    public DataRange Range { get; }

    /// <summary>The initial state that a grid starts from.</summary>
    public Vec Start { get; }

    public Forcing Forcing { get; }

    /// <summary>At how many places the initial data jump or bend.</summary>
    public int InitialCorners { get; }

    /// <summary>Whether the data jump or bend anywhere, in space, in time or where the two meet.</summary>
    public bool HasCorners { get; }

    public IReadOnlyList<string> Warnings { get; }

    private static void RequireFiniteExact(Problem problem)
    {
        if (problem.Exact is not { } exact)
            return;
        Vec atEnd = [.. exact.Select(formula => Number(formula).Replace(T, problem.Time.End))];
        new Profile(atEnd, problem.Domain).RequireFinite(v => $"exact.{problem.Equation.Variables[v]}");
    }

    private bool ClashesWithInitialState(End end)
    {
        double Gap(int v) => Math.Abs(end.Values[v].Evaluate(end.X) - Problem.InitialState[v].Evaluate(end.X));
        return Enumerable
            .Range(0, Problem.Equation.Count)
            .Any(v => end[v] == ConditionKind.Dirichlet && Gap(v) > Agreement * Range.Size(v));
    }
}
