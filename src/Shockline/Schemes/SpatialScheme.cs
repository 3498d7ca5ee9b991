using static Shockline.Formula;

namespace Shockline;

/// <summary>What all schemes share: a problem on a grid, and the second-order treatment of diffusion.</summary>
internal abstract class SpatialScheme(Problem problem, Mesh mesh) : IDiscretisation
{
    // Keeps the harmonic mean of two zeros at zero.
    private const double LeastDiffusivity = 1e-300;

    private readonly bool _usesPosition =
        problem.Equation.Fluxes.Uses(X) || problem.Equation.Diffusions.Uses(X) || problem.Equation.Sources.Uses(X);

    public Equation Equation { get; } = problem.Equation;

    public End[] Ends { get; } = problem.Ends;

    public Mesh Mesh => mesh;

    public virtual bool HasMass => false;

    /// <summary>Whether it heeds <see cref="RateRequest.IsGuarded"/>.</summary>
    public virtual bool HasGuardedRate => false;

    /// <summary>Fills a field with the conserved variables of the given primitive formulas.</summary>
    public abstract void Initialise(Field state, Vec initial);

    public abstract Func<int, Change> Rate(Site site, Stencil u, RateRequest request);

    public virtual Func<int, Change> Mass(Site site, Stencil change, Stencil u, RateRequest request) =>
        i => new Change(change(i));

    public virtual bool IsHeld(Site site, int i, int variable) => false;

    public virtual Vec Hold(Site site, int i, Vec u, Formula time) => u;

    public virtual Vec Settle(Vec u) => u;

    /// <summary>The part of a variable's total that sits on the boundary itself, and whose change therefore counts as inflow.</summary>
    public virtual double OnBoundary(ReadOnlySpan<double> values, int variable) => 0;

    /// <summary>The place <paramref name="shift"/> cell widths from a row.</summary>
    public Place At(Site site, int i, Formula time, double shift = 0) =>
        new(_usesPosition ? mesh.X(site, i) + shift * mesh.Width(site, i) : Zero, time);

    /// <summary>The end whose outermost row this is, if any.</summary>
    public End? EndAt(Site site, int i)
    {
        if (!site.IsEdge || (i != 0 && i != mesh.Count - 1))
            return null;
        return Ends[i == 0 ? 0 : 1];
    }

    /// <summary>The diffusivity on the way from one primitive state to another, <paramref name="distance"/> apart.</summary>
    public Vec Diffusivity(Vec left, Vec right, Place middle, Formula distance)
    {
        // Simpson's rule along the states lets a degenerate front move, though one side has no diffusivity.
        Formula Along(int v, Formula offset)
        {
            Formula D(Vec w) => Equation.Diffusion(w, middle with { X = middle.X + offset })[v];
            Formula mean = D(0.5 * (left + right));
            return Equation.Diffusions[v].Uses(Equation.Symbols)
                ? Max(Zero, 1.0 / 6 * (D(left) + 4 * mean + D(right)))
                : mean;
        }

        // The harmonic mean is exact for two materials that meet in the middle.
        Formula Across(int v)
        {
            if (!Equation.Diffusions[v].Uses(X))
                return Along(v, 0);
            Formula before = Along(v, -distance / 4),
                after = Along(v, distance / 4);
            return 2 * (before * after) / Max(LeastDiffusivity, before + after);
        }

        return Vec.Of(Equation.Count, Across);
    }

    public Vec DiffusiveFlux(Vec left, Vec right, Place middle, Formula distance) =>
        (-1 / distance * Diffusivity(left, right, middle, distance)).Times(right - left);

    /// <summary>A flux given at an end belongs with diffusion where there is some, and otherwise with convection.</summary>
    protected Formula ShareOfGivenFlux(int variable, Formula flux, Terms terms) =>
        terms.HasFlag(Equation.Diffusions[variable].IsZero ? Terms.Convection : Terms.Stiff) ? flux : Zero;

    protected Vec Only(Terms part, Terms wanted, Func<Vec> term) =>
        wanted.HasFlag(part) ? term() : Vec.Zeros(Equation.Count);
}
