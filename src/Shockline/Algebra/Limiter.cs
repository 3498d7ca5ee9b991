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
    public static Formula HalfSlope(this Limiter limiter, Formula behind, Formula ahead)
    {
        Formula Limit(Formula a, Formula b) =>
            limiter switch
            {
                Limiter.Minmod => 0.5 * Min(a, b),
                Limiter.VanLeer => If(b > 0, a * b / (a + b), 0),
                Limiter.Mc => Min(0.25 * (a + b), Min(a, b)),
                _ => Max(Min(a, 0.5 * b), Min(0.5 * a, b)),
            };
        return Rising(behind, ahead, Limit);
    }

    public static Formula Minmod(Formula a, Formula b) => Rising(a, b, Min);

    // A limiter is odd, so it is written for a rise behind, and is zero unless the data rise ahead too.
    private static Formula Rising(Formula behind, Formula ahead, Func<Formula, Formula, Formula> limit) =>
        TimesSign(Max(Zero, limit(TimesSign(behind, behind), TimesSign(ahead, behind))), behind);
}
