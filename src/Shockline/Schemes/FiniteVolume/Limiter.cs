using static Shockline.Formula;

namespace Shockline;

/// <summary>How a cell's slope is kept from making new extrema (Sweby 1984), from the most diffusive to the sharpest.</summary>
public enum Limiter
{
    /// <summary>The smaller of the two one-sided slopes.</summary>
    Minmod,

    /// <summary>Their harmonic mean (van Leer 1974).</summary>
    VanLeer,

    /// <summary>The central slope, capped at twice either (van Leer 1977).</summary>
    Mc,

    /// <summary>The steepest allowed (Roe 1985). It squares off smooth waves.</summary>
    Superbee,
}

internal static class Limiters
{
    /// <summary>Half the change across a cell, from its differences to the cells behind and ahead.</summary>
    public static Formula HalfSlope(this Limiter limiter, Formula behind, Formula ahead) => limiter switch
    {
        Limiter.Minmod => 0.5 * Minmod(behind, ahead),
        Limiter.VanLeer => If(behind * ahead > 0, behind * ahead / (behind + ahead), 0),
        Limiter.Mc => Between(0.25 * (behind + ahead), Min(Max(behind, ahead), 0), Max(Min(behind, ahead), 0)),
        _ => If(Abs(behind) < Abs(ahead), Minmod(behind, 0.5 * ahead), Minmod(0.5 * behind, ahead)),
    };

    public static Formula Minmod(Formula a, Formula b) => Between(a, Min(b, 0), Max(b, 0));

    private static Formula Between(Formula value, Formula low, Formula high) => Min(Max(value, low), high);
}
