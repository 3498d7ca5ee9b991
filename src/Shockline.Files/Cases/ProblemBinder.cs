namespace Shockline.Files;

/// <summary>Binds the tables that make up a problem.</summary>
internal sealed class ProblemBinder(Binding binding, CaseSource source, Sample sample)
{
    private readonly Entry _root = source.Root;
    private readonly Equation? _equation = EquationBinder.Bind(binding, source.Root);
    private bool _hasDomain;

    public bool HasEquation => _equation is not null;

    public Problem Bind(Section output)
    {
        Domain domain = BindDomain();
        Section ends = new Section(binding, _root["boundary"], "boundary", CaseKeys.Boundary).Require("left", "right");
        Boundary? left = BindEnd(ends["left"]),
            right = BindEnd(ends["right"]);
        Equation equation = _equation ?? Equation.Burgers();
        Formula?[] initial = _equation is null ? [null] : BindInitial(_equation, domain, left == Boundary.Periodic);
        Formula?[]? exact =
            _equation is null || _root["exact"] is not { } table ? null : OneEach(table, "exact", _equation, []);
        return new Problem
        {
            Equation = equation,
            Domain = domain,
            Initial = [.. initial.Select(formula => formula ?? 1)],
            Left = left ?? right ?? Boundary.Outflow,
            Right = right ?? left ?? Boundary.Outflow,
            Time = BindTime(),
            Points = _hasDomain ? BindPoints(output["points"], domain) : null,
            Exact = exact?.Select(formula => formula ?? 1).ToArray(),
        };
    }

    public DataTable? Measured(Entry? file, Problem problem) =>
        _equation is null || !_hasDomain || binding.Text(file) is null
            ? null
            : Reading(() =>
                source.Table(file!, _equation.Variables, needsAll: false).At(problem.Time.End).Within(problem.Domain)
            );

    private Domain BindDomain()
    {
        Section section = new Section(binding, _root["domain"], "domain", CaseKeys.Domain).Require("x");
        double[]? x = binding.Reals(section["x"], 2);
        var domain = new Domain(x?[0] ?? 0, x?[1] ?? 1, section.Whole("cells"));
        _hasDomain = x is not null && !ProblemRules.Faults(domain with { Cells = null }).Any();
        return domain;
    }

    private Timing BindTime()
    {
        Section section = new Section(binding, _root["time"], "time", CaseKeys.Time).Require("end");
        Entry? outputs = section["outputs"];
        double? end = section.Real("end");
        return new Timing(end ?? 1)
        {
            Step = section.Real("step"),
            Cfl = section.Real("cfl"),
            Tolerance = section.Real("tolerance"),
            Outputs = outputs?.List is null ? binding.Whole(outputs) : null,
            OutputTimes =
                outputs?.List is not null && binding.Reals(outputs) is { } times && end is not null ? times : null,
        };
    }

    private double[]? BindPoints(Entry? entry, Domain domain)
    {
        if (entry?.List is not null)
            return binding.Reals(entry)?.Order().ToArray();
        return
            binding.Whole(entry) is { } count
            && binding.Expect(
                entry!,
                count is >= 2 and <= Limits.Points,
                $"a count from 2 to {Spelling.Count(Limits.Points)}, or a list of x"
            )
            ? Roots.Spaced(domain.From, domain.To, count - 1)
            : null;
    }

    private Boundary? BindEnd(Entry? entry)
    {
        if (entry?.Table is null)
        {
            return
                entry is null
                || !binding.Expect(
                    entry,
                    entry.Text is not null,
                    "\"periodic\", \"outflow\" or \"wall\"; or a condition for each variable, such as left.u = { dirichlet = 1 }"
                )
                ? null
                : binding.Option(
                    entry,
                    "boundary (for a value, write left.u = { dirichlet = 1 })",
                    CaseKeys.Ends
                ) switch
                {
                    "periodic" => Boundary.Periodic,
                    "outflow" => Boundary.Outflow,
                    "wall" => Boundary.Wall,
                    _ => null,
                };
        }

        if (_equation is null)
            return Boundary.Outflow;
        string name = _equation.Variables[0];
        return !binding.Expect(
            entry,
            !entry.Items.Any(item => CaseKeys.Conditions.Contains(item.Key) && !_equation.Variables.Contains(item.Key)),
            $"given for a variable by name, such as left.{name} = {{ dirichlet = 1 }}"
        )
            ? null
            : Boundary.Each([
                .. binding
                    .Each(entry, _equation.Variables, $"left.{name}")
                    .Select(condition => BindCondition(condition, _equation) ?? Condition.Outflow),
            ]);
    }

    private Condition? BindCondition(Entry? entry, Equation equation)
    {
        if (
            entry is null
            || (entry.Text is { } text && Spelling.SameOption(text, "outflow"))
            || !binding.Expect(
                entry,
                entry.Table is { Count: 1 },
                "one of { dirichlet = value }, { neumann = slope } and { flux = value }, or \"outflow\""
            )
        )
            return null;
        var (key, value) = entry.Items.First();
        string? kind = binding.Option(new Entry(key, value.KeyWhere, value.KeyWhere), "condition", CaseKeys.Conditions);
        return
            binding.Formula(value, [.. kind == "dirichlet" ? [] : equation.Symbols, Formula.X, Formula.T])
                is not { } formula
            ? null
            : kind switch
            {
                "dirichlet" => Condition.Dirichlet(formula),
                "neumann" => Condition.Neumann(formula),
                _ => Condition.Flux(formula),
            };
    }

    private Formula?[] BindInitial(Equation equation, Domain domain, bool isPeriodic)
    {
        Dictionary<string, Formula> fields = RandomBinder.Bind(binding, _root["random"], domain, sample);
        Entry? table = _root["initial"];
        if (table?["file"] is not { } file)
            return table is null ? new Formula?[equation.Count] : OneEach(table, "initial", equation, fields);
        foreach (var (key, entry) in table.Items.Where(item => item.Key != "file"))
            binding.Complain(
                entry.KeyWhere,
                $"the initial data comes from the file. Remove '{Spelling.Shorten(key)}', or 'file'."
            );
        return (
            binding.Text(file) is null || !_hasDomain
                ? null
                : Reading(() =>
                    TableProfiles.Over(
                        source.Table(file, equation.Variables, needsAll: true).Last(),
                        domain,
                        isPeriodic
                    )
                )
        ) ?? new Formula?[equation.Count];
    }

    private Formula?[] OneEach(Entry table, string name, Equation equation, Dictionary<string, Formula> fields)
    {
        int before = binding.Complaints.Count;
        Entry?[] entries = binding.Each(table, equation.Variables, $"{equation.Variables[0]} = \"sin(x)\"");
        string[] missing = [.. equation.Variables.Where((_, v) => entries[v] is null)];
        if (missing.Length > 0 && binding.Complaints.Count == before)
            binding.Complain(
                table.KeyWhere,
                $"[{name}] needs a formula for {Spelling.List(missing, "and")}, such as {missing[0]} = 0."
            );
        return
        [
            .. entries.Select(entry => binding.Formula(entry, [new("x", Formula.X), new("t", Formula.T), .. fields])),
        ];
    }

    private T? Reading<T>(Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            binding.Complaints.AddRange(error.Complaints);
            return null;
        }
    }
}
