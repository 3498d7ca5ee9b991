using static Shockline.Formula;

namespace Shockline;

/// <summary>Something wrong with a state, and where.</summary>
internal sealed record Finding(FailureKind Kind, string Key, string What, double X);

/// <summary>Examines <see cref="Workspace.Current"/> for blow-up, and for states in which the equation is ill-posed.</summary>
internal sealed class Inspection
{
    // Oscillating schemes overshoot by a small factor. A system may also focus its waves, and trade size between units.
    private const double ConfinedGrowth = 30;
    private const double AnyGrowth = 1e8;

    private readonly SpatialScheme _scheme;
    private readonly Workspace _work;
    private readonly DataRange _data;
    private readonly Knob _diffusivity = new(),
        _isStart = new();
    private readonly GridProgram _program;
    private readonly int _count;

    public Inspection(SpatialScheme scheme, Workspace work, DataRange data)
    {
        (_scheme, _work, _data, _count) = (scheme, work, data, work.Variables);
        _program = new GridProgram(work.Layout, null, site => i =>
            {
                Vec q = site.Read(work.Current)(i);
                Place at = scheme.At(site, i, work.Time);

                // A maximum can swallow a NaN; a sum cannot.
                return new Row(
                    [],
                    [.. q.Map(Abs), Forcing(q, at, scheme.EndAt(site, i)), .. Hazards(q, at).Select(hazard => Number(hazard.Excess))],
                    [q.Aggregate((a, b) => a + b)]
                );
            });
    }

    private Equation Equation => _scheme.Equation;

    /// <summary>Looks at the state, and brings the run's scales and allowance up to date.</summary>
    public Finding? Examine(RunState run)
    {
        _work.Time.Value = run.Time;
        _diffusivity.Value = run.Pace.Diffusivity;
        _isStart.Value = run.Steps == 0 ? 1 : 0;
        _program.Run();
        ReadOnlySpan<double> maxima = _program.Maxima;
        if (!double.IsFinite(_program.Sums[0]))
            return Locate(FailureKind.BlewUp, "the values are no longer finite", (q, _) => !IsFinite(q.Aggregate((a, b) => a + b)));
        for (int k = _count + 1; k < maxima.Length; k++)
        {
            if (maxima[k] > 0)
                return LocateHazard(k - _count - 1);
        }

        double largest = 0;
        for (int v = 0; v < _count; v++)
        {
            largest = Math.Max(largest, maxima[v]);
            run.Scales[v] = Math.Max(run.Scales[v], maxima[v]);
        }

        // The first state, and whatever is first driven into an empty domain, set the allowance.
        run.Allowance = run.Steps == 0 || run.Allowance == 0 ? Math.Max(run.Allowance, largest) : run.Allowance;
        run.Allowance += Math.Max(0, double.MaxNumber(maxima[_count], 0)) * (run.Time - run.LastInspection);
        run.LastInspection = run.Time;
        double growth =
            _data.Confines ? ConfinedGrowth
            : run.IsUnstable ? ConfinedGrowth * (_count == 1 ? 1 : 100)
            : AnyGrowth;
        return largest > growth * run.Allowance ? LocateLargest(largest) : null;
    }

    public Finding LocateUnphysical() =>
        Equation is TypedSystem
            ? LocateHazard(Equation.Hazards([.. Equation.Symbols], new Place(X, T)).Count() - 1)
            : Locate(
                FailureKind.BlewUp,
                Equation is Euler ? "density or pressure is no longer positive" : "the depth is negative or not finite",
                (q, _) => !Equation.Admits(Equation.ToPrimitive(q))
            );

    /// <summary>Where the state changes most from one row to the next, which is where trouble usually starts.</summary>
    public double Steepest() => _scheme.Grid.X(Grid.LargestStep(_work.Current[0]).Row);

    private IEnumerable<Hazard> Hazards(Vec q, Place at)
    {
        Vec w = Equation.ToPrimitive(q),
            diffusivity = Equation.Diffusion(w, at);

        Vec typed = Equation is TypedEquation ? Equation.Flux(w, at) + diffusivity + Equation.Source(w, at) : Equation.Source(w, at);

        // Later on, a term without a value is a sign of blow-up rather than of bad input.
        var undefined = new Hazard(
            "equation",
            (Formula)_isStart > 0 & !IsFinite(typed.Aggregate((a, b) => a + b)),
            "a term of the equation is not a finite number. Look for a division by zero, or a root or logarithm of a negative number"
        );
        return Equation
            .Hazards(w, at)
            .Append(undefined)
            .Concat(
                Equation.Variables.Select(
                    (name, v) =>
                        new Hazard(
                            $"equation.diffusion.{name}",
                            -diffusivity[v] - 1e-3 * (Formula)_diffusivity,
                            $"the diffusion coefficient of {name} is negative, so the problem is ill-posed. Keep it at 0 or more, for example with max(0, …)"
                        )
                )
            );
    }

    // How fast sources and ends can raise the size of a value.
    private Formula Forcing(Vec q, Place at, End? end)
    {
        Vec w = Equation.ToPrimitive(q);
        Formula forcing = Equation.Source(w, at).Zip(q, (source, value) => If(source * value >= 0, Abs(source), 0)).Aggregate(Max);
        if (end is null || _data.Confines)
            return forcing;
        Vec values = end.ValuesAt(w, at.T),
            reach = Equation.Diffusion(w, at).Map(d => d + _scheme.Width * Equation.Fastest(w, at));
        return forcing
            + 2
                / _scheme.Width
                * Vec.Of(_count, v => end[v] switch
                        {
                            ConditionKind.Flux => Abs(values[v]),
                            ConditionKind.Neumann => Abs(reach[v] * values[v]),
                            _ => 0,
                        })
                    .Aggregate(Max);
    }

    private Finding LocateLargest(double size) =>
        Locate(FailureKind.BlewUp, $"the values have grown to {size.Text(3)}, far past anything the data allow", (q, _) =>
            q.Map(Abs).Aggregate(Max)
        );

    private Finding LocateHazard(int index)
    {
        Hazard hazard = Hazards([.. Equation.Symbols], new Place(X, T)).ElementAt(index);
        return Locate(FailureKind.IllPosed, hazard.Message, (q, at) => Hazards(q, at).ElementAt(index).Excess) with
        {
            Key = hazard.Key,
        };
    }

    private Finding Locate(FailureKind kind, string what, Func<Vec, Place, Formula> badness)
    {
        var tape = new Tape([Number(badness([.. Equation.Symbols], new Place(X, _work.Time)))], [.. Equation.Symbols, X]);
        var arguments = new double[_count + 1];
        int worst = Enumerable
            .Range(0, _work.Layout.Count)
            .MaxBy(i =>
            {
                for (int v = 0; v < _count; v++)
                    arguments[v] = _work.Current[v][i];
                arguments[_count] = _scheme.Grid.X(i);
                return tape.At(arguments);
            });
        return new Finding(kind, "initial", what, _scheme.Grid.X(worst));
    }
}
