namespace Shockline;

/// <summary>How fast a state can change: the largest wave speed, diffusivity and rate of the source.</summary>
internal readonly record struct Pace(double Speed, double Diffusivity, double Reaction);

/// <summary>The stable steps of a method. The tests hold these against what the stability study measures.</summary>
/// <param name="Courant">The largest stable speed·Δt/h.</param>
/// <param name="Diffusion">The largest stable D·Δt/h².</param>
/// <param name="Joint">The power in which the shares of the two limits add up: 1 where both act on the shortest wave.</param>
/// <param name="UsualCourant">The Courant number of automatic steps, if not just under the limit.</param>
/// <param name="Growth">For a method that amplifies long waves by about c^power·weight a step, so that only diffusion makes it stable.</param>
internal sealed record StepLimits(
    double Courant,
    double Diffusion,
    double Joint = 1,
    double? UsualCourant = null,
    (int Power, double Weight)? Growth = null
)
{
    private const double Margin = 0.9;

    // A step that sits exactly on its limit must not draw a warning through rounding.
    private const double Slack = 1 + 1e-9;

    /// <summary>The largest stable step times the source's rate.</summary>
    public double Reaction { get; init; } = double.PositiveInfinity;

    public double AutomaticCourant => UsualCourant ?? Margin * Math.Min(Courant, 1);

    public static StepLimits Upwinded(Tableau tableau, double courant, double usual) =>
        new(courant, tableau.RealLimit / 4, UsualCourant: Math.Min(usual, Margin * courant));

    /// <param name="tableau">The integrator.</param>
    /// <param name="fastest">The scheme's largest frequency at Courant number 1.</param>
    /// <param name="stiffest">Its fastest decay at diffusion number 1.</param>
    public static StepLimits Centred(Tableau tableau, double fastest, double stiffest) =>
        tableau.ImaginaryLimit > 0
            ? new(tableau.ImaginaryLimit / fastest, tableau.RealLimit / stiffest, Joint: 2)
            : new(
                tableau.RealLimit / 2 / fastest,
                tableau.RealLimit / stiffest,
                Joint: tableau.Order == 1 ? double.PositiveInfinity : 2,
                Growth: tableau.Order == 1 ? (2, 1 / tableau.RealLimit) : (4, 0.125)
            );

    public static StepLimits Weno(Method method)
    {
        // The closure at a Dirichlet end is stiffer than the interior's 6.04.
        StepLimits centred = Centred(method.Tableau, fastest: 1.64, stiffest: 9) with { Joint = 1 };
        return centred with
        {
            Courant =
                method.Integrator == Integrator.Ssprk3 ? 1.43
                : method.Integrator == Integrator.Rk4 ? 1.73
                : centred.Courant,
            UsualCourant = Math.Min(0.6, Margin * centred.Courant),
        };
    }

    /// <summary>The step at a Courant number, shortened as far as diffusion and sources need.</summary>
    public double Step(Pace pace, double width, double courant, double reactionLimit)
    {
        double convection = pace.Speed / width,
            stiffness = pace.Diffusivity / (width * width) / (Margin * Diffusion) + pace.Reaction / reactionLimit;
        return stiffness == 0 || courant > Courant
            ? courant / convection
            : Math.Min(courant / convection, 1 / (convection / Math.Max(courant, AutomaticCourant) + stiffness));
    }

    /// <summary>The longest step at which diffusion outweighs the method's own growth.</summary>
    public double DampedStep(Pace pace, double width) =>
        Growth is var (power, weight) && pace.Diffusivity > 0
            ? Margin * Math.Pow(pace.Diffusivity / (width * width) / (weight * Math.Pow(pace.Speed / width, power)), 1.0 / (power - 1))
            : double.PositiveInfinity;

    /// <summary>Why a step is unstable, if it is. It allocates only then.</summary>
    public string? Objection(Pace pace, double width, double step)
    {
        double c = pace.Speed * step / width,
            d = pace.Diffusivity * step / (width * width);
        if (Growth is var (power, weight) && weight * Math.Pow(c, power) > d * Slack)
        {
            return d == 0
                ? $"the Courant number is {c.Text(3)}, but without viscosity the limit is 0"
                : $"the Courant number is {c.Text(3)}, past the limit of {Math.Pow(d / weight, 1.0 / power).Text(3)} at this viscosity";
        }

        if (c > Courant * Slack)
            return $"the Courant number is {Apart(c, Courant)}, past the limit of {Courant.Text(3)}";
        if (d > Diffusion * Slack)
            return $"the diffusion number is {Apart(d, Diffusion)}, past the limit of {Diffusion.Text(3)}";
        if (pace.Reaction * step > Reaction * Slack)
            return $"the step times the rate of the source or of a Robin end is {Apart(pace.Reaction * step, Reaction)}, past the limit of {Reaction.Text(3)}";
        return
            c / Courant + d / Diffusion > Slack
            && double.IsFinite(Joint)
            && Math.Pow(c / Courant, Joint) + Math.Pow(d / Diffusion, Joint) > Slack * Slack
            ? $"the Courant number is {c.Text(3)} and the diffusion number {d.Text(3)}; together they pass their limits of {Courant.Text(3)} and {Diffusion.Text(3)}"
            : null;
    }

    private static string Apart(double value, double limit) => value.Text(value.Text(3) == limit.Text(3) ? 8 : 3);
}
