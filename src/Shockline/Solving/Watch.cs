using static Shockline.Formula;

namespace Shockline;

/// <summary>Measures after each step what the next one depends on: the state's pace, and whether it is physical.</summary>
internal sealed class Watch(SpatialScheme scheme, Workspace work)
{
    private readonly Equation _equation = scheme.Equation;
    private GridProgram? _program;

    /// <summary>The same measures for a step's last pass, if each row's own state decides them.</summary>
    public Func<Site, int, Vec, Vec>? Folded =>
        _equation.IsConvex && !_equation.Diffusions.Uses(_equation.Symbols)
            ? (site, i, q) => Measures(site, i, _ => q, alone: true)
            : null;

    public static (Pace Pace, bool IsPhysical) Read(ReadOnlySpan<double> maxima) =>
        (new Pace(Math.Max(0, maxima[0]), Math.Max(0, maxima[1]), Math.Max(0, maxima[2])), !(maxima[3] > 0));

    /// <summary>Measures <see cref="Workspace.Next"/> at <see cref="Workspace.NextTime"/>.</summary>
    public (Pace Pace, bool IsPhysical) Measure()
    {
        _program ??= new GridProgram(work.Layout, null, site =>
            i => new Row([], Measures(site, i, site.Read(work.Next), alone: Folded is not null), [])
        );
        _program.Run();
        return Read(_program.Maxima);
    }

    private Vec Measures(Site site, int i, Stencil state, bool alone)
    {
        Vec w = _equation.ToPrimitive(state(i));
        Vec measures = Between(
            w,
            alone ? w : _equation.ToPrimitive(state(i - 1)),
            scheme.At(site, i, work.NextTime),
            scheme.At(site, i, work.NextTime, -0.5)
        );
        Formula reaction = Reaction(state(i), q => _equation.Source(_equation.ToPrimitive(q), scheme.At(site, i, work.NextTime)));
        if (scheme.EndAt(site, i) is { } end)
        {
            var at = new Place(end.X, work.NextTime);
            measures = measures.Zip(Between(end.Impose(w, work.NextTime), w, at, at), Max);
            reaction += 2 / scheme.Width * Reaction(state(i), q => Exchange(end, _equation.ToPrimitive(q), at));
        }

        return [.. measures, reaction, !_equation.Admits(w)];
    }

    private Vec Between(Vec w, Vec neighbour, Place centre, Place face)
    {
        Formula speed = _equation.IsConvex ? _equation.Fastest(w, centre) : Equation.Magnitude(_equation.Speeds(neighbour, w, centre));
        if (_equation.Fluxes.Uses(X))
            speed = Max(speed, _equation.Fastest(w, face));
        return [speed, _equation.Diffusion(w, centre).Concat(scheme.Diffusivity(neighbour, w, face)).Aggregate(Max)];
    }

    // What a Robin condition passes through an end.
    private Vec Exchange(End end, Vec w, Place at)
    {
        Vec values = end.ValuesAt(w, at.T),
            diffusivity = _equation.Diffusion(w, at).Map(Frozen);
        return Vec.Of(values.Count, v => end[v] switch
            {
                ConditionKind.Flux => values[v],
                ConditionKind.Neumann => diffusivity[v] * values[v],
                _ => 0,
            });
    }

    // Gershgorin's bound, with each pair of couplings balanced so that the variables' units do not matter.
    private static Formula Reaction(Vec q, Func<Vec, Vec> source)
    {
        Vec[] columns = [.. Enumerable.Range(0, q.Count).Select(j => Differentiator.AtStart(s => source(q.With(j, q[j] + s))))];
        return Enumerable
            .Range(0, q.Count)
            .Select(i =>
                Enumerable.Range(0, q.Count).Select(j => Magnitude(columns[j][i], columns[i][j], i == j)).Aggregate((a, b) => a + b)
            )
            .Aggregate(Max);

        static Formula Magnitude(Formula entry, Formula opposite, bool isDiagonal) =>
            isDiagonal ? Abs(entry) : Sqrt(Abs(entry * opposite));
    }
}
