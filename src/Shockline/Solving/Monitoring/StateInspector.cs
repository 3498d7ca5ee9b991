using static Shockline.Formula;

namespace Shockline;

/// <summary>Something wrong with a state, and where.</summary>
internal sealed record Finding(FailureKind Kind, string Key, string What, double X);

/// <summary>Examines <see cref="Workspace.Current"/> for blow-up, and for states in which the equation is ill-posed.</summary>
internal sealed class StateInspector
{
    // How far past its data and forcing a solution may grow. Oscillating schemes overshoot by a small factor. A system may
    // also focus its waves and trade size between units, and a stable run may have a source that feeds on the solution.
    private const double ConfinedGrowth = 30;
    private const double UnstableSystemGrowth = 100 * ConfinedGrowth;
    private const double AnyGrowth = 1e8;

    // Of the largest diffusivity. An undershoot may make a degenerate one this negative.
    private const double NegativeDiffusivity = 1e-3;

    private readonly SpatialScheme _scheme;
    private readonly Workspace _work;
    private readonly DataRange _data;
    private readonly RuntimeScalar _diffusivity = new(),
        _isStart = new();
    private readonly GridProgram _program;
    private readonly int _count;

    public StateInspector(SpatialScheme scheme, Workspace work, DataRange data)
    {
        (_scheme, _work, _data, _count) = (scheme, work, data, work.Variables);
        _program = new GridProgram(work.Layout, null, site => i => Measures(site, i));
    }

    private Equation Equation => _scheme.Equation;

    /// <summary>Looks at the state, and brings the run's scales and allowance up to date.</summary>
    public Finding? Examine(RunState run)
    {
        _work.Time.Value = run.Time;
        _diffusivity.Value = run.Bounds.Diffusivity;
        _isStart.Value = run.Steps == 0 ? 1 : 0;
        _program.Run();
        ReadOnlySpan<double> sizes = _program.Maxima[.._count],
            excesses = _program.Maxima[(_count + 1)..];
        if (!double.IsFinite(_program.Sums[0]))
            return Locate((q, _) => BlowUp(!IsFinite(q.Sum()), "the values are no longer finite"));
        for (int k = 0; k < excesses.Length; k++)
        {
            if (excesses[k] > 0)
                return LocateHazard(k);
        }

        double largest = 0;
        for (int v = 0; v < _count; v++)
        {
            largest = Math.Max(largest, sizes[v]);
            run.Scales[v] = Math.Max(run.Scales[v], sizes[v]);
        }

        Allow(run, largest, forcing: _program.Maxima[_count]);
        return largest > MostGrowth(run) * run.Allowance ? LocateLargest(largest) : null;
    }

    public Finding LocateUnphysical() => Locate((q, at) => Equation.Inadmissibility(Equation.ToPrimitive(q), at));

    /// <summary>Where the state changes most from one row to the next, which is where trouble usually starts.</summary>
    public double Steepest() => _scheme.Mesh.X(Samples.LargestStep(_work.Current[0]).Row);

    private static Hazard BlowUp(Formula excess, string message) => new("initial", excess, message, IsIllPosed: false);

    // The first state, and whatever is first driven into an empty domain, set the allowance. Forcing then adds to it.
    private static void Allow(RunState run, double largest, double forcing)
    {
        if (run.Steps == 0 || run.Allowance == 0)
            run.Allowance = Math.Max(run.Allowance, largest);
        run.Allowance += double.MaxNumber(forcing, 0) * (run.Time - run.LastInspection);
        run.LastInspection = run.Time;
    }

    private double MostGrowth(RunState run)
    {
        if (_data.Confines)
            return ConfinedGrowth;
        if (!run.IsUnstable)
            return AnyGrowth;
        return _count == 1 ? ConfinedGrowth : UnstableSystemGrowth;
    }

    // The maxima are each variable's size, the forcing, and each hazard's excess. A maximum can swallow a NaN; the sum cannot.
    private Row Measures(Site site, int i)
    {
        Vec q = site.Read(_work.Current)(i);
        Place at = _scheme.At(site, i, _work.Time);
        IEnumerable<Formula> excesses = Hazards(q, at).Select(hazard => Number(hazard.Excess));
        return new Row([], [.. q.Map(Abs), Forcing(q, at, _scheme.EndAt(site, i)), .. excesses], [q.Sum()]);
    }

    private List<Hazard> Hazards(Vec q, Place at)
    {
        Vec w = Equation.ToPrimitive(q);

        // Later on, a term without a value is a sign of blow-up rather than of bad input.
        var undefined = new Hazard(
            "equation",
            (Formula)_isStart > 0 & !IsFinite(Equation.TypedTerms(w, at).Sum()),
            "a term of the equation is not a finite number. Look for a division by zero, or a root or logarithm of a negative number"
        );
        Hazard Backward(string name, Formula diffusivity) =>
            new(
                $"equation.diffusion.{name}",
                -diffusivity - NegativeDiffusivity * (Formula)_diffusivity,
                $"the diffusion coefficient of {name} is negative, so the problem is ill-posed. "
                    + "Keep it at 0 or more, for example with max(0, …)"
            );
        return [.. Equation.Hazards(w, at), undefined, .. Equation.Variables.Zip(Equation.Diffusion(w, at), Backward)];
    }

    // How fast sources and ends can raise the size of a value.
    private Formula Forcing(Vec q, Place at, End? end)
    {
        Vec w = Equation.ToPrimitive(q);
        Formula bySources = Equation
            .Source(w, at)
            .Zip(q, (source, value) => If(source * value >= 0, Abs(source), 0))
            .Aggregate(Max);
        if (end is null || _data.Confines)
            return bySources;

        // A given slope drives a flux through the diffusivity, and through that of upwinding.
        double width = _scheme.Mesh.WidthAt(end);
        Vec values = end.ValuesAt(w, at.T),
            diffusivity = Equation.Diffusion(w, at).Map(d => d + width * Equation.Fastest(w, at));
        Formula Inflow(int v) =>
            end[v] switch
            {
                ConditionKind.Flux => Abs(values[v]),
                ConditionKind.Neumann => Abs(diffusivity[v] * values[v]),
                _ => 0,
            };
        return bySources + 2 / width * Vec.Of(_count, Inflow).Aggregate(Max);
    }

    private Finding LocateLargest(double size) =>
        Locate(
            (q, _) =>
                BlowUp(
                    q.Map(Abs).Aggregate(Max),
                    $"the values have grown to {size.Text(3)}, far past anything the data allow"
                )
        );

    private Finding LocateHazard(int index) => Locate((q, at) => Hazards(q, at)[index]);

    // Finds the row in which a hazard of the conserved state is worst.
    private Finding Locate(Func<Vec, Place, Hazard> hazardOf)
    {
        Hazard hazard = hazardOf([.. Equation.Symbols], new Place(X, _work.Time));
        var tape = new Tape([Number(hazard.Excess)], [.. Equation.Symbols, X]);
        var arguments = new double[_count + 1];
        double Excess(int i)
        {
            for (int v = 0; v < _count; v++)
                arguments[v] = _work.Current[v][i];
            arguments[_count] = _scheme.Mesh.X(i);
            return tape.At(arguments);
        }

        int worst = Enumerable.Range(0, _work.Layout.Count).MaxBy(Excess);
        FailureKind kind = hazard.IsIllPosed ? FailureKind.IllPosed : FailureKind.BlewUp;
        return new Finding(kind, hazard.Key, hazard.Message, _scheme.Mesh.X(worst));
    }
}
