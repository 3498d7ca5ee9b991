using static Shockline.Formula;

namespace Shockline;

/// <summary>
/// Limited slopes of the primitive variables, or of their waves (MUSCL; van Leer 1979): order 2, and free of new extrema to Courant number ½.
/// Without a limiter the cells are flat (upwind; Godunov 1959): order 1, and stable to Courant number 1.
/// </summary>
internal sealed class LinearReconstruction(Limiter? limiter, bool byWaves = false) : Reconstruction
{
    public override bool IsHighOrder => false;

    /// <summary>A sloped cell, or a flat one where a slope would leave a face unphysical.</summary>
    public static CellShape Physical(Equation equation, CellShape shape, Vec flat) =>
        CellShape.If(equation.Admits(shape.West) & equation.Admits(shape.East), shape, new CellShape(flat, flat, flat));

    public override Func<int, CellShape> Shapes(Cells cells) =>
        i =>
        {
            CellShape shape = CellShape.Sloped(cells.Primitive(i), HalfSlope(cells, i));
            return limiter is null ? shape : Physical(cells.Equation, shape, shape.Mean);
        };

    public Vec Neighbour(Cells cells, int j) =>
        cells.Site.IsOutside(j) ? Ghost(cells, cells.Scheme.Ends[j < 0 ? 0 : 1]) : cells.Primitive(j);

    public Vec HalfSlope(Cells cells, int i)
    {
        Vec w = cells.Primitive(i);
        if (limiter is not { } chosen)
            return Vec.Zeros(w.Count);
        Vec before = Neighbour(cells, i - 1),
            after = Neighbour(cells, i + 1);
        WaveBasis waves = byWaves ? cells.Equation.PrimitiveWaves(w) : WaveBasis.Identity;
        Vec Limited(Limiter by) =>
            waves.Join(waves.Split(w - before).Zip(waves.Split(after - w), (behind, ahead) => by.HalfSlope(behind, ahead)));
        Vec half = Vec.If(chosen == Limiter.Minmod ? 1 : cells.IsDelicate(i), Limited(Limiter.Minmod), Limited(chosen));
        if (cells.Scheme.EndAt(cells.Site, i) is not { } end)
            return half;

        // A Dirichlet value stands half a cell away, and the slope must not carry the face past it.
        Vec room = end.Inward * (w - end.Impose(w, cells.Time));
        return Vec.Of(w.Count, v => end[v] == ConditionKind.Dirichlet ? Limiters.Minmod(half[v], room[v]) : half[v]);
    }

    public override Vec DiffusiveFlux(Cells cells, int face)
    {
        if (cells.EndOfFace(face) is not { } end)
            return cells.Scheme.DiffusiveFlux(cells.Primitive(face - 1), cells.Primitive(face), cells.At(face, -0.5));
        int i = end.Row(0, cells.Site.Count);
        Vec inside = cells.Primitive(i);
        return 2 * end.Inward * cells.Scheme.DiffusiveFlux(end.Impose(inside, cells.Time), inside, cells.At(i, -0.25 * end.Inward));
    }

    public override Vec Trace(Cells cells, End end)
    {
        Vec last = cells.Primitive(end.Row(0, cells.Site.Count)),
            extrapolated = last + 0.5 * (last - cells.Primitive(end.Row(1, cells.Site.Count)));
        Formula hasValues = end.ValuesAt(extrapolated, cells.Time).Select(IsFinite).Aggregate((a, b) => a & b);
        return limiter is null && cells.Equation.Diffusions.IsZero
            ? last
            : Vec.If(hasValues & cells.Equation.Admits(extrapolated), extrapolated, last);
    }

    public override Vec Within(Cells cells, int i, double shift) => cells.Primitive(i);

    private Vec Ghost(Cells cells, End end)
    {
        Vec Inside(int depth) => cells.Primitive(end.Row(depth, cells.Site.Count));
        Vec last = Inside(0),
            rise = Inside(1) - last;
        if (end.Mirror is { } signs)
            return last.Times(signs);
        Vec values = end.ValuesAt(Trace(cells, end), cells.Time),
            continued = last - rise.Zip(Inside(2) - Inside(1), Limiters.Minmod);
        return Vec.Of(last.Count, v => end[v] switch
            {
                // The surface follows a sloping bed as far as it does inside: uniform flow leaves, and a lake stays level.
                _ when v == cells.Equation.Count => last[v] - Limiters.Minmod(rise[v], rise[v] - rise[0]),
                ConditionKind.Dirichlet => 2 * values[v] - last[v],
                ConditionKind.Neumann => last[v] - end.Inward * cells.Scheme.Width * values[v],
                ConditionKind.Flux => cells.Equation.Diffusions[v].IsZero ? last[v] : continued[v],
                _ => If(cells.Scheme.Leaves(cells, end, last) & cells.Scheme.Leaves(cells, end, continued), continued[v], last[v]),
            });
    }
}
