namespace Shockline;

/// <summary>How a scheme is advanced in time.</summary>
public enum Integrator
{
    /// <summary>Explicit, order 1.</summary>
    ForwardEuler,

    /// <summary>Explicit, order 2, strong-stability preserving (Shu and Osher 1988).</summary>
    Ssprk2,

    /// <summary>Explicit, order 3, strong-stability preserving (Shu and Osher 1988).</summary>
    Ssprk3,

    /// <summary>Explicit, order 4: the classical Runge–Kutta method.</summary>
    Rk4,

    /// <summary>Implicit, order 1, L-stable.</summary>
    BackwardEuler,

    /// <summary>Implicit, order 2, A-stable and undamped.</summary>
    CrankNicolson,

    /// <summary>Between forward Euler (θ = 0) and backward Euler (θ = 1); stable at any step for θ ≥ ½.</summary>
    Theta,

    /// <summary>Implicit, order 4, L-stable, with error control (Kennedy and Carpenter 2003).</summary>
    Esdirk,

    /// <summary>Explicit in convection and implicit in diffusion and sources; order 4, with error control (Kennedy and Carpenter 2003).</summary>
    Imex,
}
