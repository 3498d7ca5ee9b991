namespace Shockline;

/// <summary>Lax and Wendroff (1960), with the mean of the nodes' Jacobians on each face. Order 2; stable to Courant number 1.</summary>
internal sealed class LaxWendroff(Problem problem, Mesh mesh) : FiniteDifferenceScheme(problem, mesh)
{
    public static SchemeEntry Entry { get; } =
        new(Scheme.LaxWendroff)
        {
            IsNodal = true,
            Order = 2,
            Create = setup => new LaxWendroff(setup.Problem, setup.Mesh),
            Limits = _ => new StepLimits(Courant: 1, Diffusion: 0.5),
            Objection = problem => Objection(problem) ?? WouldLoseOrder(problem.Equation),
        };

    public override Func<int, Change> Rate(Site site, Stencil u, RateRequest request)
    {
        u = WithGhosts(site, u, request.Time);
        Stencil f = Fluxes(site, u, request.Time);
        Vec Flux(int face)
        {
            Vec Carried(int node) =>
                Equation.JacobianTimes(u(node), f(face) - f(face - 1), At(site, node, request.Time));
            Vec correction = 0.5 / Mesh.Distance(site, face) * request.Step * (Carried(face - 1) + Carried(face));
            return 0.5 * (f(face - 1) + f(face) - correction);
        }

        return Difference(site, u, request, site.Keep(Flux), _ => Vec.Zeros(Equation.Count));
    }

    private static string? WouldLoseOrder(Equation equation) =>
        equation.IsPureTransport && !equation.Fluxes.Uses(Formula.T)
            ? null
            : "would lose its order with viscosity, a source or a flux that changes in time";
}
