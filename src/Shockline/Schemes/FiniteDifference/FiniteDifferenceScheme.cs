namespace Shockline;

/// <summary>A three-point scheme on nodes, written as a difference of fluxes. Face i lies between nodes i − 1 and i.</summary>
internal abstract class FiniteDifferenceScheme(Problem problem, Grid grid) : NodalScheme(problem, grid)
{
    /// <summary>Adds the ghost node of a Neumann end: u[N+1] = u[N−1] + 2hβ.</summary>
    protected Stencil WithGhosts(Site site, Stencil u, Formula time) =>
        i =>
        {
            if (!site.IsOutside(i))
                return u(i);
            End end = Ends[i < 0 ? 0 : 1];
            Vec last = Equation.ToPrimitive(u(end.Row(0, site.Count))),
                mirrored = Equation.ToPrimitive(u(end.Row(1, site.Count)));
            Vec slopes = end.ValuesAt(last, time);
            return Equation.ToConserved(
                Vec.Of(last.Count, v => end[v] == ConditionKind.Neumann ? mirrored[v] - 2 * end.Inward * Width * slopes[v] : last[v])
            );
        };

    protected Stencil Fluxes(Site site, Stencil u, Formula time) =>
        Site.Remember(i => Equation.Flux(Equation.ToPrimitive(u(i)), At(site, i, time))).Invoke;

    protected Stencil Sources(Site site, Stencil u, Formula time) =>
        i => Equation.Source(Equation.ToPrimitive(u(i)), At(site, i, time));

    protected Stencil DiffusiveFluxes(Site site, Stencil u, Formula time) =>
        face => DiffusiveFlux(Equation.ToPrimitive(u(face - 1)), Equation.ToPrimitive(u(face)), At(site, face, time, -0.5));

    /// <summary>The rate from face fluxes and sources, closed at the ends. <paramref name="inside"/> replaces the difference of the fluxes.</summary>
    protected Func<int, Change> Difference(
        Site site,
        Stencil u,
        RateRequest request,
        Stencil flux,
        Stencil source,
        Stencil? inside = null
    ) =>
        i =>
        {
            Vec s = source(i),
                value = inside?.Invoke(i) ?? 1 / Width * (flux(i) - flux(i + 1));
            if (EndAt(site, i) is not { } end)
                return new Change(value + s, Width * s, Vec.Zeros(s.Count));
            int face = end.IsLeft ? 1 : i;
            Vec given = GivenFlux(end, u(i), request),
                inner = flux(face);

            // An outflow node is differenced upwind: waves that leave carry it along, and none come in.
            Vec leaving = Only(Terms.Convection, request.Terms, () =>
                Fluxes(site, u, request.Time)(i)
                - Equation.FaceFlux(
                    Equation.FaceFluxes[0],
                    Equation.ToPrimitive(u(face - 1)),
                    Equation.ToPrimitive(u(face)),
                    At(site, end.Row(1, site.Count), request.Time)
                )
            );
            Vec closed = Vec.Of(s.Count, v => end[v] switch
                {
                    ConditionKind.Flux => 2 * end.Inward / Width * (given[v] - inner[v]),
                    ConditionKind.Outflow => end.Inward / Width * leaving[v],
                    _ => value[v],
                });
            return EndRow(end, closed + s, s, given, inner);
        };
}
