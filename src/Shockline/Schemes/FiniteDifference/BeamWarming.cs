namespace Shockline;

/// <summary>
/// The implicit scheme of Beam and Warming (1976): the trapezoidal rule on central differences, linearised about the
/// old state, with explicit fourth-order damping. Order 2; stable at any Courant number for damping up to 1/8.
/// </summary>
internal sealed class BeamWarming(Problem problem, Grid grid, double damping) : Central(problem, grid, ConvectionForm.Conservative)
{
    public const double MostDamping = 0.125;

    public override bool HasMass => true;

    public override Func<int, Change> Rate(Site site, Stencil u, RateRequest request)
    {
        Func<int, Change> central = Centred(site, u, request);
        return i =>
        {
            Change change = central(i);
            return site.IsOutside(i - 2) || site.IsOutside(i + 2)
                ? change
                : change with
                {
                    Value = change.Value - damping / request.Step * (u(i + 2) - 4 * u(i + 1) + 6 * u(i) - 4 * u(i - 1) + u(i - 2)),
                };
        };
    }

    public override Func<int, Change> Mass(Site site, Stencil change, Stencil u, RateRequest request) =>
        i =>
        {
            Vec Linearised(Func<Change, Vec> part) =>
                -0.5 * request.Step * Differentiator.AtStart(s => part(Centred(site, j => u(j) + s * change(j), request)(i)));
            return new Change(change(i) + Linearised(row => row.Value), Linearised(row => row.Source), Linearised(row => row.Inflow));
        };

    private Func<int, Change> Centred(Site site, Stencil u, RateRequest request) =>
        base.Rate(site, u, request with { Time = request.Time + 0.5 * request.Step });
}
