namespace Shockline;

/// <summary>
/// The implicit scheme of Beam and Warming (1976): the trapezoidal rule on central differences, linearised about the
/// old state, with explicit fourth-order damping. Order 2; stable at any Courant number for damping up to 1/8.
/// </summary>
internal sealed class BeamWarming(Problem problem, Mesh mesh, double damping)
    : Central(problem, mesh, ConvectionForm.Conservative)
{
    // The shortest wave is multiplied by 1 − 16 × the damping.
    private const double MostStableDamping = 1.0 / 8;

    // Far past the limit, for those who want to see it fail.
    private const double MostDamping = 100;

    private static readonly MethodKey DampingKey = MethodKey.Of(
        "damping",
        "The fourth-order damping of beam-warming.",
        method => method.Damping,
        (method, value) => method with { Damping = value }
    ) with
    {
        Default = _ => 0.0,
        Range = (
            value => value is >= 0 and <= MostDamping,
            $"0 or more; it is stable up to {MostStableDamping.Text()}"
        ),
    };

    public static new SchemeEntry Entry { get; } =
        new(Scheme.BeamWarming)
        {
            IsNodal = true,
            Order = 2,
            HasMatrix = true,
            IsImplicit = true,
            Keys = [DampingKey],
            Create = setup => new BeamWarming(setup.Problem, setup.Mesh, setup.Method.Damping!.Value),
            Limits = _ => new StepLimits(Courant: double.PositiveInfinity, Diffusion: double.PositiveInfinity),
            Objection = Objection,
            Instability = Instability,
        };

    public override bool HasMass => true;

    public override Func<int, Change> Rate(Site site, Stencil u, RateRequest request)
    {
        Func<int, Change> central = Centred(site, u, request);
        return i =>
        {
            Change change = central(i);
            if (site.IsOutside(i - 2) || site.IsOutside(i + 2))
                return change;
            Vec fourthDifference = u(i + 2) - 4 * u(i + 1) + 6 * u(i) - 4 * u(i - 1) + u(i - 2);
            return change with { Value = change.Value - damping / request.Step * fourthDifference };
        };
    }

    public override Func<int, Change> Mass(Site site, Stencil change, Stencil u, RateRequest request) =>
        i =>
        {
            Change RateAfter(Formula share) => Centred(site, j => u(j) + share * change(j), request)(i);
            Vec Linearised(Func<Change, Vec> part) =>
                -0.5 * request.Step * Differentiator.AtStart(share => part(RateAfter(share)));
            return new Change(
                change(i) + Linearised(row => row.Value),
                Linearised(row => row.Source),
                Linearised(row => row.Inflow)
            );
        };

    private static (string Warning, string Mend)? Instability(Method method)
    {
        if (method.Damping is not (> MostStableDamping and var given))
            return null;
        string excess =
            $"the damping is {given.Text()}, past the limit of {MostStableDamping.Text()} for beam-warming.";
        return ($"{excess} Expect the run to blow up.", "Lower the damping.");
    }

    private Func<int, Change> Centred(Site site, Stencil u, RateRequest request) =>
        base.Rate(site, u, request with { Time = request.Time + 0.5 * request.Step });
}
