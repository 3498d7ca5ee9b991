namespace Shockline;

/// <summary>How the equations of an implicit step are solved.</summary>
public enum Iteration
{
    /// <summary>With the exact Jacobian and a line search.</summary>
    Newton,

    /// <summary>With velocity and diffusivity frozen at the last iterate.</summary>
    Picard,

    /// <summary>By relaxed substitution, with no matrix.</summary>
    FixedPoint,
}

/// <summary>What the exact solution reports on a grid.</summary>
public enum ExactValues
{
    /// <summary>Point values at the nodes.</summary>
    Points,

    /// <summary>Averages over the cells.</summary>
    Averages,
}

/// <summary>How a problem is solved. What is left null is chosen for you; a setting that the method would not use is refused.</summary>
public sealed record Method
{
    /// <summary>The discretisation in space.</summary>
    public Scheme? Scheme { get; init; }

    /// <summary>The integrator, for the schemes that take one.</summary>
    public Integrator? Integrator { get; init; }

    /// <summary>The weight of the new time level, for <see cref="Shockline.Integrator.Theta"/>.</summary>
    public double? Theta { get; init; }

    /// <summary>The nonlinear solver of an implicit integrator.</summary>
    public Iteration? Solver { get; init; }

    /// <summary>The solver stops when its update is this fraction of the solution.</summary>
    public double? Tolerance { get; init; }

    /// <summary>A solve that needs more iterations has failed.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The share of each update that <see cref="Iteration.FixedPoint"/> applies.</summary>
    public double? Relaxation { get; init; }

    /// <summary>The numerical flux of a scheme on cells.</summary>
    public NumericalFlux? Flux { get; init; }

    /// <summary>The limiter of the MUSCL schemes.</summary>
    public Limiter? Limiter { get; init; }

    /// <summary>The form of the central scheme.</summary>
    public ConvectionForm? Form { get; init; }

    /// <summary>The mass matrix of the finite-element schemes.</summary>
    public MassMatrix? Mass { get; init; }

    /// <summary>Newton's matrix for Galerkin convection.</summary>
    public ConvectionJacobian? Jacobian { get; init; }

    /// <summary>The fourth-order damping of Beam–Warming.</summary>
    public double? Damping { get; init; }

    /// <summary>What the exact solution reports on a grid.</summary>
    public ExactValues? Values { get; init; }

    /// <summary>Whether a default integrator is chosen for its order rather than for its stability.</summary>
    internal bool PrefersOrder { get; init; }

    /// <summary>The settings that are given, by their names in a case file.</summary>
    internal IEnumerable<(string Key, object Value)> Settings =>
        new (string Key, object? Value)[]
        {
            ("scheme", Scheme),
            ("integrator", Integrator),
            ("theta", Theta),
            ("solver", Solver),
            ("tolerance", Tolerance),
            ("max_iterations", MaxIterations),
            ("relaxation", Relaxation),
            ("flux", Flux),
            ("limiter", Limiter),
            ("form", Form),
            ("mass", Mass),
            ("jacobian", Jacobian),
            ("damping", Damping),
            ("values", Values),
        }
            .Where(setting => setting.Value is not null)
            .Select(setting => (setting.Key, setting.Value!));

    internal bool IsImplicit =>
        HasErrorEstimate
        || Integrator is Shockline.Integrator.BackwardEuler or Shockline.Integrator.CrankNicolson or Shockline.Integrator.Theta;

    internal bool HasErrorEstimate => Integrator is Shockline.Integrator.Esdirk or Shockline.Integrator.Imex;

    internal Tableau Tableau => Tableau.Of(Integrator ?? Shockline.Integrator.ForwardEuler, Theta ?? 0.5);

    /// <summary>The settings on one line: "muscl-hancock, flux godunov, limiter mc".</summary>
    public override string ToString() =>
        string.Join(
            ", ",
            Settings.Select(setting =>
                setting switch
                {
                    ("scheme" or "integrator" or "solver", Enum option) => option.Name(),
                    (var key, Enum option) => $"{key} {option.Name()}",
                    (var key, var number) =>
                        $"{key} {Convert.ToDouble(number, System.Globalization.CultureInfo.InvariantCulture).Text()}",
                }
            )
        );
}
