namespace Shockline;

/// <summary>A solution given as formulas of x and t: the user's own, or advected initial data.</summary>
internal sealed class FormulaSolution(Problem problem, Vec formulas, string name) : ExactSolution(problem)
{
    private readonly Tape _tape = new(formulas, Formula.X, Formula.T);

    public override string Name => name;

    /// <summary>Each value is carried along its characteristic, from the initial data or from the inflow end.</summary>
    public static FormulaSolution Advection(Problem problem, double speed)
    {
        Domain domain = problem.Domain;
        Formula initial = problem.InitialState[0],
            foot = Formula.X - speed * Formula.T;
        Formula Initial(Formula x) => initial.Replace(Formula.X, x);
        if (problem.IsPeriodic)
            return new(
                problem,
                [Initial(foot - domain.Length * Formula.Floor((foot - domain.From) / domain.Length))],
                "characteristics"
            );
        End inflow = problem.Ends[speed >= 0 ? 0 : 1];
        Formula given = inflow.Values[0].Replace(Formula.T, inflow.Inward * (inflow.X - foot) / Math.Abs(speed));
        Formula entering =
            speed == 0 || given.Uses(problem.Equation.Symbols)
                ? Initial(inflow.X)
                : inflow[0] switch
                {
                    ConditionKind.Dirichlet => given,
                    ConditionKind.Flux => (given - problem.Equation.Flux([0], new Place(0, 0))[0]) / speed,
                    _ => Initial(inflow.X),
                };
        return new(
            problem,
            [Formula.If(inflow.Inward * (foot - inflow.X) > 0, Initial(foot), entering)],
            "characteristics"
        );
    }

    public override void At(double x, double t, Span<double> w)
    {
        _tape.Run(x, t);
        for (int v = 0; v < w.Length; v++)
            w[v] = _tape[v];
    }

    protected override Vec AsFormulas(double t) =>
        t == 0 && Problem.Exact is null ? Problem.InitialState : formulas.Replace([Formula.T], [t]);

    protected override void Average(double from, double to, double t, Span<double> q) =>
        new Profile(Problem.Equation.ToConserved(AsFormulas(t)), Problem.Domain).Average(from, to, q);
}
