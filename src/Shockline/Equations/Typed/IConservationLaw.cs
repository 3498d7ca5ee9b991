namespace Shockline;

/// <summary>
/// An equation of your own, for <see cref="Equation.Custom{TLaw}(TLaw)"/>. Each method is called once, with a symbol for
/// each variable, and returns a formula for each variable. Use <see cref="Formula.X"/> and <see cref="Formula.T"/> freely.
/// </summary>
public interface IConservationLaw
{
    /// <summary>The variables' names.</summary>
    IReadOnlyList<string> Variables { get; }

    /// <summary>The flux f.</summary>
    Formula[] Flux(Formula[] u);

    /// <summary>The diffusion coefficients D, or null for none.</summary>
    Formula[]? Diffusion(Formula[] u) => null;

    /// <summary>The source s, or null for none.</summary>
    Formula[]? Source(Formula[] u) => null;
}
