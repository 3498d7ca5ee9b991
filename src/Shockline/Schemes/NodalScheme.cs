namespace Shockline;

/// <summary>A scheme whose unknowns are point values at nodes. Dirichlet nodes are held at their values.</summary>
internal abstract class NodalScheme(Problem problem, Grid grid) : SpatialScheme(problem, grid)
{
    public override void Initialise(Field state, Vec initial)
    {
        Vec conserved = Equation.ToConserved(initial);
        var inside = new Profile(conserved, Grid.Domain);
        Span<double> values = stackalloc double[Equation.Count];
        for (int i = 0; i < Grid.Count; i++)
        {
            End? end = Array.Find(Ends, end => end.Row(0, Grid.Count) == i);
            (end is null ? inside : new Profile(Equation.ToConserved(end.Impose(initial, 0)), Grid.Domain)).At(Grid.X(i), values);
            for (int v = 0; v < values.Length; v++)
                state[v][i] = values[v];
        }

        Survey.RequireFinite(inside, v => $"initial.{Equation.Variables[v]}");
    }

    public override bool IsHeld(Site site, int i, int variable) => EndAt(site, i)?[variable] == ConditionKind.Dirichlet;

    public override Vec Hold(Site site, int i, Vec u, Formula time) =>
        EndAt(site, i) is { } end && end.Has(ConditionKind.Dirichlet)
            ? Equation.ToConserved(end.Impose(Equation.ToPrimitive(u), time))
            : u;

    public override double OnBoundary(ReadOnlySpan<double> values, int variable)
    {
        double content = 0;
        foreach (End end in Ends.Where(end => end[variable] != ConditionKind.Flux))
            content += Width * EndContent(values[end.Row(0, values.Length)], values[end.Row(1, values.Length)]);
        return content;
    }

    /// <summary>What an end node's row holds of the total, in cell widths.</summary>
    protected virtual double EndContent(double end, double neighbour) => end / 2;

    /// <summary>
    /// An end row, which stands for half a cell. Unless its flux is given, the balance starts at the face beside it,
    /// through which <paramref name="innerFlux"/> passes.
    /// </summary>
    protected Change EndRow(End end, Vec value, Vec source, Vec givenFlux, Vec innerFlux) =>
        new(
            Vec.Of(value.Count, v => end[v] == ConditionKind.Dirichlet ? 0 : value[v]),
            Width / 2 * source,
            Vec.Of(value.Count, v =>
                end[v] == ConditionKind.Flux ? end.Inward * givenFlux[v] : end.Inward * innerFlux[v] - Width / 2 * source[v]
            )
        );

    protected Vec GivenFlux(End end, Vec u, RateRequest request)
    {
        Vec values = end.ValuesAt(Equation.ToPrimitive(u), request.Time);
        return Vec.Of(values.Count, v => ShareOfGivenFlux(v, values[v], request.Terms));
    }
}
