namespace Shockline;

/// <summary>What can be found wrong with a problem without evaluating its formulas.</summary>
internal static class ProblemRules
{
    public static IEnumerable<Fault> Faults(Problem problem) =>
        [
            .. Faults(problem.Equation),
            .. Faults(problem.Domain),
            .. Faults(problem.Time),
            .. OneEach(problem.Equation, "initial", problem.Initial),
            .. OneEach(problem.Equation, "exact", problem.Exact),
            .. Faults(problem.Equation, problem.Left, problem.Right),
            .. Faults(problem.Domain, problem.Points),
        ];

    public static IEnumerable<Fault> Faults(Equation equation)
    {
        var faults = new List<Fault>(equation.Faults);
        Vec fluxes = equation.Fluxes;
        for (int v = 0; v < equation.Count; v++)
        {
            foreach (
                var (term, formula) in new[]
                {
                    ("flux", fluxes[v]),
                    ("diffusion", equation.Diffusions[v]),
                    ("source", equation.Sources[v]),
                }
            )
            {
                string key = $"equation.{term}.{equation.Variables[v]}";
                faults.AddRange(UnknownNames(key, formula, [.. equation.Symbols, Formula.X, Formula.T]));
                if (Formula.Nodes([formula]).Exists(node => node.Source is UnaryFunction { Slope: null }) && term != "source")
                    faults.Add(new(key, "a function given as code cannot be differentiated. Write this term as a formula."));
            }
        }

        if (equation is ShallowWater { Bed: { } bed })
            faults.AddRange(UnknownNames("equation.bed", bed, [Formula.X]));
        return faults;
    }

    public static IEnumerable<Fault> Faults(Domain domain)
    {
        if (!(domain.From < domain.To && double.IsFinite(domain.Length)))
            yield return new(
                "domain.x",
                $"x is [{domain.From.Text()}, {domain.To.Text()}], but must be two finite numbers, the smaller first."
            );
        else if (domain.Cells is < Limits.FewestCells or > Limits.Cells)
            yield return new("domain.cells", $"cells must be from {Limits.FewestCells} to {Spelling.Count(Limits.Cells)}.");
        else if (domain.Length / (domain.Cells ?? 1) < 1e-13 * Math.Max(Math.Abs(domain.From), Math.Abs(domain.To)) + 1e-100)
            yield return new(
                "domain.x",
                "the cells are too narrow to tell their positions apart. Measure x from a nearer origin or in other units, or use fewer cells."
            );
    }

    public static IEnumerable<Fault> Faults(Timing time)
    {
        (string Key, double? Value)[] numbers =
        [
            ("end", time.End),
            ("step", time.Step),
            ("cfl", time.Cfl),
            ("tolerance", time.Tolerance),
        ];
        foreach (var (key, value) in numbers.Where(number => number.Value is { } value && !(value > 0 && double.IsFinite(value))))
            yield return new($"time.{key}", $"{key} is {value!.Value.Text()}, but must be a finite number above 0.");
        if (numbers.Skip(1).Where(number => number.Value is not null).Select(number => number.Key).ToList() is { Count: > 1 } given)
            yield return new($"time.{given[^1]}", $"{Spelling.List(given, "and")} each decide the step. Keep one of them.");
        if (time.Tolerance is > 0 and < 1e-14 or > 0.1)
            yield return new("time.tolerance", "tolerance must be from 1e-14 to 0.1.");
        if (time.Step > 0 && time.End / time.Step > 1e13)
            yield return new("time.step", "this step would need more than the limit of 1e13 steps. Use a longer one.");
        if (time.Outputs is < 1 or > Limits.Frames || time.OutputTimes?.Count is < 1 or > Limits.Frames)
            yield return new("time.outputs", $"outputs must give from 1 to {Spelling.Count(Limits.Frames)} frames.");
        else if (time is { Outputs: not null, OutputTimes: not null })
            yield return new("time.outputs", "give either a count of outputs or their times.");
        else if (time.OutputTimes is { } times && !Ascend(times, 0, time.End * (1 + 1e-14)))
            yield return new("time.outputs", $"the output times must rise, without repeats, from 0 to the end at {time.End.Text()}.");
    }

    public static IEnumerable<Fault> Faults(Equation equation, Boundary left, Boundary right)
    {
        if (left == Boundary.Periodic != (right == Boundary.Periodic))
            yield return new(
                left == Boundary.Periodic ? "boundary.right" : "boundary.left",
                "one end is periodic and this one is not. Make both periodic, or neither."
            );
        foreach (var (key, boundary) in new[] { ("boundary.left", left), ("boundary.right", right) })
        {
            if (boundary == Boundary.Wall && equation is TypedSystem && !equation.Fluxes.IsZero)
                yield return new(
                    key,
                    "a typed system does not say which variables a wall reverses. Give the velocity { dirichlet = 0 } and each other variable { flux = 0 }."
                );
            if (boundary.Conditions is not { } conditions)
                continue;
            if (conditions.Length != equation.Count)
            {
                yield return new(key, $"give one condition for each of {Spelling.List(equation.Variables, "and")}.");
                continue;
            }

            for (int v = 0; v < conditions.Length; v++)
            {
                Formula[] known = [Formula.X, Formula.T, .. conditions[v].Kind == ConditionKind.Dirichlet ? [] : equation.Symbols];
                foreach (Fault fault in UnknownNames($"{key}.{equation.Variables[v]}", conditions[v].Value, known))
                    yield return fault;
            }
        }
    }

    public static IEnumerable<Fault> Faults(Domain domain, IReadOnlyList<double>? points)
    {
        if (points?.Count is < 1 or > Limits.Points)
            yield return new("output.points", $"give from 1 to {Spelling.Count(Limits.Points)} points.");
        else if (points is not null && !Ascend(points, domain.From, domain.To))
            yield return new(
                "output.points",
                $"the points must rise, without repeats, within the domain [{domain.From.Text()}, {domain.To.Text()}]."
            );
    }

    private static IEnumerable<Fault> OneEach(Equation equation, string key, IReadOnlyList<Formula>? formulas) =>
        formulas is null ? []
        : formulas.Count != equation.Count
            ? [new Fault(key, $"give one formula for each of {Spelling.List(equation.Variables, "and")}.")]
        : formulas.SelectMany((formula, v) => UnknownNames($"{key}.{equation.Variables[v]}", formula, [Formula.X, Formula.T]));

    private static IEnumerable<Fault> UnknownNames(string key, Formula formula, Formula[] known)
    {
        string[] names = [.. known.Select(symbol => (string)symbol.Source!)];
        return formula
            .Symbols.Except(names)
            .Select(name => new Fault(key, $"'{name}' is not known here. This formula may use {Spelling.List(names, "and")}."));
    }

    private static bool Ascend(IReadOnlyList<double> values, double from, double to) =>
        values[0] >= from && values[^1] <= to && Enumerable.Range(1, values.Count - 1).All(k => values[k] > values[k - 1]);
}
