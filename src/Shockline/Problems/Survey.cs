using static Shockline.Formula;

namespace Shockline;

/// <summary>A problem that has been checked, with what its data show: their range, and how they change in time.</summary>
internal sealed class Survey
{
    // Of the largest density and pressure. Sound has no speed in a true vacuum.
    private const double Vacuum = 1e-13;
    private const int TimeSamples = 2048;

    private readonly List<string> _warnings = [];

    /// <exception cref="InvalidProblemException">The problem is wrong.</exception>
    public Survey(Problem problem)
    {
        InvalidProblemException.ThrowIfAny(ProblemRules.Faults(problem));
        Equation equation = problem.Equation;
        Profile initial = Sample(problem.InitialState, problem.Domain, v => $"initial.{equation.Variables[v]}");
        double[] low = [.. initial.Low],
            high = [.. initial.High];
        RequirePhysical(equation, low, high, "initial");
        if (equation is Euler && Math.Min(low[0] / high[0], low[2] / high[2]) is not > 0)
        {
            Vec w = problem.InitialState;
            Formula isEmpty = w[0] <= 0 | w[2] <= 0;
            Thinned = [If(isEmpty, Max(w[0], Vacuum * high[0]), w[0]), w[1], If(isEmpty, Vacuum * high[2], w[2])];
            _warnings.Add($"where the initial density or pressure is 0, the grid starts from {Vacuum.Text()} of its largest value.");
        }

        if (problem.Exact is { } exact)
            Sample([.. exact.Select(formula => Number(formula).Replace(T, problem.Time.End))], problem.Domain, v =>
                $"exact.{equation.Variables[v]}"
            );
        foreach (End end in problem.Ends)
            Include(problem, end, low, high);
        Profile? bed = equation is ShallowWater { Bed: { } shape } ? Sample([shape], problem.Domain, _ => "equation.bed") : null;
        bool confines =
            equation.Count == 1
            && equation.Sources.IsZero
            && !equation.Fluxes.Uses(X)
            && problem.Ends.All(end =>
                end[0] is ConditionKind.Dirichlet or ConditionKind.Outflow || (end[0] == ConditionKind.Neumann && end.Values.IsZero)
            );
        Range = new DataRange(low, high, confines, bed is null ? 0 : Math.Max(bed.High[0], -bed.Low[0]));
        Problem = problem with { Equation = equation.For(Range) };

        Formula[] forcing =
        [
            .. equation
                .Fluxes.Concat(equation.Diffusions)
                .Concat(equation.Sources)
                .Concat(problem.Ends.SelectMany(end => end.Values))
                .Where(f => f.Uses(T)),
        ];
        Switches = forcing.Length == 0 ? [] : [.. Corners.Find(forcing, T, 0, problem.Time.End)];
        bool Clashes(End end, int v) =>
            end[v] == ConditionKind.Dirichlet
            && Math.Abs(end.Values[v].Evaluate(end.X) - problem.InitialState[v].Evaluate(end.X)) > 1e-9 * Range.Size(v);
        InitialCorners = initial.Corners.Count;
        HasCorners =
            InitialCorners + Switches.Length > 0
            || Enumerable.Range(0, equation.Count).Any(v => problem.Ends.Any(end => Clashes(end, v)));
        ForcingTime = forcing.Select(TimeScale).DefaultIfEmpty(double.PositiveInfinity).Min();
    }

    /// <summary>The problem, with its equation tuned to the data.</summary>
    public Problem Problem { get; }

    public DataRange Range { get; }

    /// <summary>The initial state that a grid starts from.</summary>
    public Vec Start => Thinned ?? Problem.InitialState;

    /// <summary>The times at which a source or a boundary value jumps or bends.</summary>
    public double[] Switches { get; }

    /// <summary>The shortest time in which a source or a boundary value would cross its whole range.</summary>
    public double ForcingTime { get; }

    /// <summary>At how many places the initial data jump or bend.</summary>
    public int InitialCorners { get; }

    /// <summary>Whether the data jump or bend anywhere, in space, in time or where the two meet.</summary>
    public bool HasCorners { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    private Vec? Thinned { get; }

    public static void RequireFinite(Profile profile, Func<int, string> key)
    {
        if (profile.Gap is var (formula, x))
            throw new InvalidProblemException(
                key(formula),
                $"{key(formula)} is not a finite number at x = {x.Text()}. Look for a root or logarithm of a negative number, or a division by zero."
            );
    }

    private static Profile Sample(Vec formulas, Domain domain, Func<int, string> key)
    {
        var profile = new Profile(formulas, domain);
        RequireFinite(profile, key);
        return profile;
    }

    private static void RequirePhysical(Equation equation, double[] low, double[] high, string table)
    {
        int[] positive = equation switch
        {
            Euler => [0, 2],
            ShallowWater => [0],
            _ => [],
        };
        foreach (int v in positive.Where(v => low[v] < 0 || (equation is Euler && high[v] == 0)))
        {
            string name = equation.Variables[v],
                mend = equation is Euler ? "Density and pressure must be positive." : "For dry land, write max(0, …) around the depth.";
            throw new InvalidProblemException($"{table}.{name}", $"{table}.{name} falls to {low[v].Text()}. {mend}");
        }
    }

    private static void Include(Problem problem, End end, double[] low, double[] high)
    {
        Vec values = end.Values;
        for (int v = 0; v < values.Count; v++)
        {
            if (values[v].Uses(problem.Equation.Symbols))
                continue;
            string key = $"boundary.{end.Name}.{problem.Equation.Variables[v]}";
            double[] range = [values[v].Value, values[v].Value];
            Profile? history = values[v].IsConstant ? null : new Profile([values[v].Replace(T, X)], new Domain(0, problem.Time.End));
            range = history is null ? range : [history.Low[0], history.High[0]];
            if (history?.Gap is not null || !double.IsFinite(range[0]))
                throw new InvalidProblemException(
                    key,
                    $"{key} is not a finite number at t = {(history?.Gap?.X ?? 0).Text()}. Mend the formula."
                );
            if (end[v] == ConditionKind.Dirichlet)
                (low[v], high[v]) = (Math.Min(low[v], range[0]), Math.Max(high[v], range[1]));
        }

        RequirePhysical(problem.Equation, low, high, $"boundary.{end.Name}");
    }

    private double TimeScale(Formula forcing)
    {
        var tape = new Tape([forcing], [.. Problem.Equation.Symbols, X, T]);
        double[] arguments = [.. Range.High.Select(high => high != 0 ? high : 1), 0, 0],
            times = Roots.Spaced(0, Problem.Time.End, TimeSamples);
        double low = double.PositiveInfinity,
            high = double.NegativeInfinity,
            steepest = 0;
        foreach (double fraction in forcing.Uses(X) ? new[] { 0.03, 0.21, 0.38, 0.5, 0.67, 0.89 } : [0])
        {
            arguments[^2] = Problem.Domain.From + fraction * Problem.Domain.Length;
            double before = double.NaN;
            for (int k = 0, next = 0; k < times.Length; k++)
            {
                arguments[^1] = times[k];
                double value = tape.At(arguments);
                while (k > 0 && next < Switches.Length && Switches[next] < times[k - 1] * (1 - 1e-12))
                    next++;
                if (next == Switches.Length || Switches[next] > times[k] * (1 + 1e-12))
                    steepest = double.MaxNumber(steepest, Math.Abs(value - before));
                (low, high, before) = (double.MinNumber(low, value), double.MaxNumber(high, value), value);
            }
        }

        return steepest > 0 && double.IsFinite(high - low) ? (high - low) / steepest * times[1] : double.PositiveInfinity;
    }
}
