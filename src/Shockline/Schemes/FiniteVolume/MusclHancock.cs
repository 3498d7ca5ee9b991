namespace Shockline;

/// <summary>
/// MUSCL–Hancock (van Leer 1984; Toro 2009, section 14.4): each cell moves half a step on its own slopes, and then the
/// faces are solved once. Order 2 in space and time, diffusion and sources included; stable to Courant number 1.
/// </summary>
internal sealed class MusclHancock : FiniteVolumeScheme
{
    private readonly LinearReconstruction _slopes;
    private readonly bool _clipsFaces;

    public MusclHancock(Problem problem, Grid grid, LinearReconstruction slopes, NumericalFlux flux)
        : base(problem, grid, slopes, flux)
    {
        _slopes = slopes;

        // The half step can carry a downwind face past its neighbours. The exact flux of a parabola never reads that face.
        _clipsFaces =
            Equation is ScalarLaw law && !law.Fluxes.Uses(Formula.X) && (law.Curvature is null || flux != NumericalFlux.Godunov);
    }

    protected override (Cells Cells, Func<int, CellShape> Shape) Evolve(Cells start, RateRequest request)
    {
        Formula half = 0.5 * request.Step;
        Func<int, CellShape> shape = Keep(start.Site, i =>
        {
            Vec w = start.Primitive(i),
                slope = _slopes.HalfSlope(start, i);
            Vec forced = Forced(start, i, half),
                middle = forced - half / Width * Equation.Convection(w, slope, start.At(i), Width);
            if (Equation is ShallowWater { HasFriction: true } water)
                middle = Friction.Slowed(water, middle, w, half);
            CellShape moved = CellShape.Sloped(middle, slope);
            return _clipsFaces
                ? Clipped(start, i, moved, forced[0] - w[0], start.Time + half)
                : LinearReconstruction.Physical(Equation, moved, w);
        });
        return (start with { Primitive = i => shape(i).Mean, Time = start.Time + half }, shape);
    }

    private CellShape Clipped(Cells start, int i, CellShape shape, Formula forcing, Formula time)
    {
        Formula Bound(int j) =>
            start.Site.IsOutside(j) ? Ends[j < 0 ? 0 : 1].Impose(_slopes.Neighbour(start, j), time)[0] : start.Primitive(j)[0];
        Formula[] around = [Bound(i - 1), Bound(i), Bound(i + 1)];
        Vec Clip(Vec face) =>
            [Formula.Min(Formula.Max(face[0], around.Aggregate(Formula.Min) + forcing), around.Aggregate(Formula.Max) + forcing)];
        return shape with { West = Clip(shape.West), East = Clip(shape.East) };
    }

    // The primitive state after diffusion and sources alone.
    private Vec Forced(Cells start, int i, Formula duration)
    {
        Vec rate = Source(start, i) + 1 / Width * (Diffused(start, i) - Diffused(start, i + 1)),
            q = start.Conserved(i);
        return rate.IsZero
            ? start.Primitive(i)
            : Equation.ToPrimitive(Vec.Of(q.Count, v => q[v] + duration * rate[v < rate.Count ? v : 0]));
    }

    // A flux given at an end includes convection, which the predictor counts separately.
    private Vec Diffused(Cells start, int face)
    {
        Vec total = Total(start, face, Vec.Zeros(Equation.Count), Terms.Stiff);
        if (start.EndOfFace(face) is not { } end)
            return total;
        Vec carried = Equation.Flux(_slopes.Trace(start, end), new Place(end.X, start.Time));
        return Vec.Of(total.Count, v =>
            end[v] == ConditionKind.Flux ? total[v] - ShareOfGivenFlux(v, carried[v], Terms.Stiff) : total[v]
        );
    }
}
