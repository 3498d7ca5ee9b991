namespace Shockline;

/// <summary>Lax and Wendroff (1960), with the mean of the nodes' Jacobians on each face. Order 2; stable to Courant number 1.</summary>
internal sealed class LaxWendroff(Problem problem, Grid grid) : FiniteDifferenceScheme(problem, grid)
{
    public override Func<int, Change> Rate(Site site, Stencil u, RateRequest request)
    {
        u = WithGhosts(site, u, request.Time);
        Stencil f = Fluxes(site, u, request.Time);
        Vec Flux(int face)
        {
            Vec Carried(int node) => Equation.JacobianTimes(u(node), f(face) - f(face - 1), At(site, node, request.Time));
            return 0.5 * (f(face - 1) + f(face) - 0.5 / Width * request.Step * (Carried(face - 1) + Carried(face)));
        }

        return Difference(site, u, request, site.Keep(Flux), _ => Vec.Zeros(Equation.Count));
    }
}
