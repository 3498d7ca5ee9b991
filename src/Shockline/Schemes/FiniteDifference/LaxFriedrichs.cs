namespace Shockline;

/// <summary>Lax (1954). Order 1; stable to Courant number 1.</summary>
internal sealed class LaxFriedrichs(Problem problem, Grid grid) : FiniteDifferenceScheme(problem, grid)
{
    public override Func<int, Change> Rate(Site site, Stencil u, RateRequest request)
    {
        u = WithGhosts(site, u, request.Time);
        Stencil f = Fluxes(site, u, request.Time);

        // A source acts on the neighbours' mean, like the scheme itself; on u it would make the shortest wave grow.
        return Difference(
            site,
            u,
            request,
            flux: face => 0.5 * (f(face - 1) + f(face) - Width / request.Step * (u(face) - u(face - 1))),
            source: Sources(site, i => 0.5 * (u(i - 1) + u(i + 1)), request.Time)
        );
    }
}
