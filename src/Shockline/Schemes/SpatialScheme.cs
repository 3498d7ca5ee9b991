using static Shockline.Formula;

namespace Shockline;

/// <summary>What all schemes share: a problem on a grid, and the second-order treatment of diffusion.</summary>
internal abstract class SpatialScheme(Problem problem, Grid grid) : IDiscretisation
{
    private readonly bool _usesPosition =
        problem.Equation.Fluxes.Uses(X) || problem.Equation.Diffusions.Uses(X) || problem.Equation.Sources.Uses(X);

    public Equation Equation { get; } = problem.Equation;

    public End[] Ends { get; } = problem.Ends;

    public Grid Grid => grid;

    public double Width => grid.Width;

    public virtual bool HasMass => false;

    /// <summary>Fills a field with the conserved variables of the given primitive formulas.</summary>
    public abstract void Initialise(Field state, Vec initial);

    public abstract Func<int, Change> Rate(Site site, Stencil u, RateRequest request);

    public virtual Func<int, Change> Mass(Site site, Stencil change, Stencil u, RateRequest request) => i => new Change(change(i));

    public virtual bool IsHeld(Site site, int i, int variable) => false;

    public virtual Vec Hold(Site site, int i, Vec u, Formula time) => u;

    public virtual Vec Settle(Vec u) => u;

    /// <summary>The part of a variable's total that sits on the boundary itself, and whose change therefore counts as inflow.</summary>
    public virtual double OnBoundary(ReadOnlySpan<double> values, int variable) => 0;

    /// <summary>The place <paramref name="shift"/> cell widths from a row.</summary>
    public Place At(Site site, int i, Formula time, double shift = 0) =>
        new(_usesPosition ? grid.X(site, i) + shift * Width : Zero, time);

    /// <summary>The end whose outermost row this is, if any.</summary>
    public End? EndAt(Site site, int i) =>
        !site.IsEdge ? null
        : i == 0 ? Ends[0]
        : i == grid.Count - 1 ? Ends[1]
        : null;

    /// <summary>The diffusivity on the way from one primitive state to another, a cell width apart.</summary>
    public Vec Diffusivity(Vec left, Vec right, Place middle)
    {
        // Simpson's rule along the states lets a degenerate front move, though one side has no diffusivity.
        Vec Along(Place at) => Vec.Of(Equation.Count, v =>
            {
                Formula D(Vec w) => Equation.Diffusion(w, at)[v];
                Formula mean = D(0.5 * (left + right));
                return Equation.Diffusions[v].Uses(Equation.Symbols) ? Max(Zero, 1.0 / 6 * (D(left) + 4 * mean + D(right))) : mean;
            });

        // The harmonic mean is exact for two materials that meet in the middle.
        Vec before = Along(middle with { X = middle.X - Width / 4 }),
            after = Along(middle with { X = middle.X + Width / 4 });
        return Vec.Of(Equation.Count, v =>
            Equation.Diffusions[v].Uses(X) ? 2 * (before[v] * after[v]) / Max(1e-300, before[v] + after[v]) : before[v]
        );
    }

    public Vec DiffusiveFlux(Vec left, Vec right, Place middle) => (-1 / Width * Diffusivity(left, right, middle)).Times(right - left);

    /// <summary>A flux given at an end belongs with diffusion where there is some, and otherwise with convection.</summary>
    protected Formula ShareOfGivenFlux(int variable, Formula flux, Terms terms) =>
        terms.HasFlag(Equation.Diffusions[variable].IsZero ? Terms.Convection : Terms.Stiff) ? flux : Zero;

    protected Vec Only(Terms part, Terms wanted, Func<Vec> term) => wanted.HasFlag(part) ? term() : Vec.Zeros(Equation.Count);
}
