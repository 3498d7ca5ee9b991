namespace Shockline;

/// <summary>The mass matrix of a finite-element scheme.</summary>
public enum MassMatrix
{
    /// <summary>Integrated exactly.</summary>
    Consistent,

    /// <summary>Each row summed onto its diagonal.</summary>
    Lumped,
}

/// <summary>The matrix that Newton's method uses for Galerkin convection.</summary>
public enum ConvectionJacobian
{
    /// <summary>C(U) + B(U), which converges quadratically.</summary>
    Exact,

    /// <summary>2C(U): a common error, offered for comparison. It reaches the same answer, but linearly.</summary>
    DoubledConvection,
}

/// <summary>
/// Linear elements, integrated exactly (Donea and Huerta 2003, chapter 3): M U′ + C(U)U + νKU = S. Order 2.
/// With consistent mass the explicit Courant limit is 1/√3 of that of central differences, and the diffusion limit 1/3.
/// Each row is divided by its lumped mass.
/// </summary>
internal class Galerkin(Problem problem, Grid grid, MassMatrix mass, ConvectionJacobian jacobian) : NodalScheme(problem, grid)
{
    public override bool HasMass => mass == MassMatrix.Consistent;

    protected ScalarLaw Law => (ScalarLaw)Equation;

    public override Func<int, Change> Rate(Site site, Stencil u, RateRequest request) =>
        i =>
        {
            // Each of these is the integral over the element between this node and the one on the given side, over h.
            Vec Convection(int side) => Only(Terms.Convection, request.Terms, () => [Convect(site, u, i, side, request.Time)]);
            Vec Spread(int side) =>
                Only(Terms.Stiff, request.Terms, () =>
                    1
                    / (Width * Width)
                    * Spreading(u(i), u(i + side), At(site, i, request.Time, side / 2.0), request).Times(u(i + side) - u(i))
                );
            Vec Source(int side) =>
                Only(Terms.Stiff, request.Terms, () =>
                    Quadrature
                        .Three.Nodes.Select(
                            (s, k) =>
                                Quadrature.Three.Weights[k]
                                * (1 - s)
                                * Equation.Source(u(i) + s * (u(i + side) - u(i)), At(site, i, request.Time, side * s))
                        )
                        .Aggregate((a, b) => a + b)
                );

            if (EndAt(site, i) is not { } end)
            {
                Vec source = Source(-1) + Source(1);
                return new Change(Spread(-1) + Spread(1) - Convection(-1) - Convection(1) + source, Width * source, [0]);
            }

            Place at = At(site, i, request.Time);
            Vec carried = Only(Terms.Convection, request.Terms, () => Equation.Flux(u(i), at)),
                given = GivenFlux(end, u(i), request);
            Vec inner = Spread(end.Inward) - Convection(end.Inward),
                own = 2 * Source(end.Inward);
            Vec boundary = end[0] switch
            {
                ConditionKind.Flux => end.Inward / Width * (given - carried),
                ConditionKind.Neumann => Only(Terms.Stiff, request.Terms, () =>
                    -end.Inward / Width * Spreading(u(i), u(i), at, request).Times(end.ValuesAt(u(i), request.Time))
                ),

                // An outflow end keeps the boundary term of the integration by parts, which cancels its row of K.
                _ => -1 * Spread(end.Inward),
            };
            return EndRow(end, 2 * (inner + boundary) + own, own, given, carried - end.Inward * Width * inner);
        };

    public override Func<int, Change> Mass(Site site, Stencil change, Stencil u, RateRequest request) =>
        i => new Change(change(i) + (mass == MassMatrix.Consistent ? 1.0 / 6 : 0) * SecondDifference(site, change, i));

    protected override double EndContent(double end, double neighbour) =>
        mass == MassMatrix.Consistent ? end / 3 + neighbour / 6 : end / 2;

    /// <summary>The coefficient of K.</summary>
    protected virtual Vec Spreading(Vec a, Vec b, Place middle, RateRequest request) => Diffusivity(a, b, middle);

    protected Vec SecondDifference(Site site, Stencil u, int i) =>
        EndAt(site, i) is { } end ? 2 * (u(i + end.Inward) - u(i)) : u(i - 1) - u(i) + (u(i + 1) - u(i));

    private Formula Convect(Site site, Stencil u, int i, int side, Formula time)
    {
        Formula velocity = 2 * Law.Velocity(u(i)[0], At(site, i, time)) + Law.Velocity(u(i + side)[0], At(site, i + side, time));
        Formula slope = side / (6 * Width) * (u(i + side)[0] - u(i)[0]);
        return jacobian == ConvectionJacobian.Exact
            ? velocity * slope
            : Formula.WithSlope(velocity * slope, 2 * Formula.Frozen(velocity) * slope);
    }
}
