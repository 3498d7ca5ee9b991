namespace Shockline;

public abstract partial class Equation
{
    /// <summary>u_t + a u_x = ν u_xx.</summary>
    public static Equation Advection(double speed, double viscosity = 0) =>
        BuiltInScalar(BuiltInScalars.Advection.Name, u => speed * u, viscosity)
            .Requiring(double.IsFinite(speed), "equation.speed", "speed must be a finite number.");

    /// <summary>u_t + (u²/2)_x = ν u_xx.</summary>
    public static Equation Burgers(double viscosity = 0) =>
        BuiltInScalar(BuiltInScalars.Burgers.Name, u => 0.5 * (u * u), viscosity);

    private static Equation BuiltInScalar(string kind, Func<Formula, Formula> flux, double viscosity) =>
        new ScalarLaw(kind, "u", flux(Formula.Symbol("u"))) { Diffusions = [viscosity] }.Requiring(
            viscosity >= 0 && double.IsFinite(viscosity),
            "equation.viscosity",
            $"viscosity is {viscosity.Text()}, but must be 0 or more: with negative diffusion the problem has no stable solution."
        );
}

/// <summary>Advection and Burgers, which are typed equations with names.</summary>
internal static class BuiltInScalars
{
    private static readonly EquationKey Speed = new("speed", "The speed of advection.", Default: null);
    private static readonly EquationKey Viscosity = new("viscosity", "The diffusion coefficient.", Default: 0);

    public static EquationKind Advection { get; } =
        new("advection", [Speed, Viscosity], value => Equation.Advection(value(Speed).Value, value(Viscosity).Value));

    public static EquationKind Burgers { get; } =
        new("burgers", [Viscosity], value => Equation.Burgers(value(Viscosity).Value));
}
