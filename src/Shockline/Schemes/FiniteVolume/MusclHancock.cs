namespace Shockline;

/// <summary>
/// MUSCL–Hancock (van Leer 1984; Toro 2009, section 14.4): each cell moves half a step on its own slopes, and then the
/// faces are solved once. Order 2 in space and time, diffusion and sources included; stable to Courant number 1.
/// </summary>
internal sealed class MusclHancock : FiniteVolumeScheme
{
    private readonly LinearReconstruction _slopes;

    public MusclHancock(Problem problem, Grid grid, LinearReconstruction slopes, NumericalFlux flux)
        : base(problem, grid, slopes, flux) => _slopes = slopes;

    protected override (Cells Cells, Func<int, CellShape> Shape) Evolve(Cells start, RateRequest request)
    {
        Formula half = 0.5 * request.Step;
        Func<int, CellShape> shape = Keep(start.Site, i =>
        {
            Vec w = start.Primitive(i), slope = _slopes.HalfSlope(start, i);
            Vec middle = Forced(start, i, half) - half / Width * Equation.Convection(w, slope, start.At(i), Width);
            if (Equation is ShallowWater { HasFriction: true } water)
                middle = Friction.Slowed(water, middle, w, half);
            return LinearReconstruction.Physical(Equation, CellShape.Sloped(middle, slope), w);
        });
        return (start with { Primitive = i => shape(i).Mean, Time = start.Time + half }, shape);
    }

    // The primitive state after diffusion and sources alone.
    private Vec Forced(Cells start, int i, Formula duration)
    {
        Vec rate = Source(start, i) + 1 / Width * (Diffused(start, i) - Diffused(start, i + 1)), q = start.Conserved(i);
        return rate.IsZero ? start.Primitive(i) : Equation.ToPrimitive(Vec.Of(q.Count, v => q[v] + duration * rate[v < rate.Count ? v : 0]));
    }

    // A flux given at an end includes convection, which the predictor counts separately.
    private Vec Diffused(Cells start, int face)
    {
        Vec total = Total(start, face, Vec.Zeros(Equation.Count), Terms.Stiff);
        if (start.EndOfFace(face) is not { } end)
            return total;
        Vec carried = Equation.Flux(_slopes.Trace(start, end), new Place(end.X, start.Time));
        return Vec.Of(total.Count, v => end[v] == ConditionKind.Flux ? total[v] - ShareOfGivenFlux(v, carried[v], Terms.Stiff) : total[v]);
    }
}
