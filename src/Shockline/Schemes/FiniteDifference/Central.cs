namespace Shockline;

/// <summary>How the central scheme differences convection.</summary>
public enum ConvectionForm
{
    /// <summary>Differences f(u), so that shocks move at the right speed.</summary>
    Conservative,

    /// <summary>Differences u and multiplies by f′(u). It moves under-resolved shocks at the wrong speed.</summary>
    Convective,
}

/// <summary>Central differences (LeVeque 2007, chapters 9 and 10). Order 2; no dissipation, so the limit is the integrator's.</summary>
internal class Central(Problem problem, Grid grid, ConvectionForm form) : FiniteDifferenceScheme(problem, grid)
{
    public override Func<int, Change> Rate(Site site, Stencil u, RateRequest request)
    {
        u = WithGhosts(site, u, request.Time);
        Stencil f = Fluxes(site, u, request.Time);
        Vec Diffusive(int face) => Only(Terms.Stiff, request.Terms, () => DiffusiveFluxes(site, u, request.Time)(face));
        Vec Convection(int i) => Only(Terms.Convection, request.Terms, () =>
            {
                if (form == ConvectionForm.Conservative)
                    return f(i + 1) - f(i - 1);
                Vec w = Equation.ToPrimitive(u(i));
                Vec byPosition = Equation.Fluxes.Uses(Formula.X)
                    ? Equation.Flux(w, At(site, i + 1, request.Time)) - Equation.Flux(w, At(site, i - 1, request.Time))
                    : Vec.Zeros(w.Count);
                return Equation.JacobianTimes(u(i), u(i + 1) - u(i - 1), At(site, i, request.Time)) + byPosition;
            });

        return Difference(
            site,
            u,
            request,
            flux: face => Only(Terms.Convection, request.Terms, () => 0.5 * (f(face - 1) + f(face))) + Diffusive(face),
            source: i => Only(Terms.Stiff, request.Terms, () => Sources(site, u, request.Time)(i)),
            inside: i => 1 / Width * (Diffusive(i) - Diffusive(i + 1) - 0.5 * Convection(i))
        );
    }
}
