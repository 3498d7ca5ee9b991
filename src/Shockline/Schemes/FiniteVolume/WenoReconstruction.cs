using static Shockline.Formula;
using static Shockline.PolynomialFit;

namespace Shockline;

/// <summary>
/// WENO-Z (Borges, Carmona, Costa and Don 2008), wave by wave where the equation knows its waves. Order 5; stable to
/// Courant number 1.43 under SSPRK3. Diffusion and sources use polynomials of matching order.
/// </summary>
internal sealed class WenoReconstruction(double dataSize) : Reconstruction
{
    private const int Radius = 2;
    private const int CellsAtEnd = 4;
    private static readonly Measurement[] AroundCell = [.. Enumerable.Range(-Radius, 2 * Radius + 1).Select(k => Average(k))];
    private static readonly Measurement[] AroundFace = [.. Enumerable.Range(-3, 6).Select(k => Average(k + 0.5))];
    private static readonly Measurement[] AtEnd = [.. Enumerable.Range(0, CellsAtEnd).Select(k => Average(k + 0.5))];
    private static readonly LinearReconstruction Cautious = new(Limiter.Minmod);

    // The weights hold sixth powers of differences, so data far from 1 are measured in a unit of their own.
    private readonly double _unit = dataSize is 0 or (> 1e-6 and < 1e20) ? 1 : Math.ScaleB(1, Math.ILogB(dataSize));

    public override bool IsHighOrder => true;

    public override Func<int, CellShape> Shapes(Cells cells)
    {
        Equation equation = cells.Equation;
        Stencil q = WithGhosts(cells, isLimited: true);
        return i =>
        {
            Vec w = cells.Primitive(i);
            WaveBasis waves = equation.Waves(w);
            Vec[] d = [.. Enumerable.Range(i - Radius, 2 * Radius).Select(j => waves.Split(1 / _unit * (q(j + 1) - q(j))))];
            var faces = Enumerable.Range(0, w.Count).Select(v => Departures(d[0][v], d[1][v], d[2][v], d[3][v])).ToList();
            Vec Face(Vec departure) => equation.ToPrimitive(q(i) + _unit * waves.Join(departure));
            var shape = new CellShape(Face([.. faces.Select(face => face.West)]), Face([.. faces.Select(face => face.East)]), w);
            Formula delicate = cells.IsDelicate(i) | equation.HasShore(cells.Around(i, Radius)) | (IsBesideOpenBed(cells, i) ? 1 : 0);
            return CellShape.If(
                equation.Admits(shape.West) & equation.Admits(shape.East) & !delicate,
                shape,
                Cautious.Shapes(cells)(i)
            );
        };
    }

    public override Vec DiffusiveFlux(Cells cells, int face)
    {
        Stencil q = WithGhosts(cells, isLimited: false);
        Vec[] around = [.. Enumerable.Range(face - 3, 6).Select(j => q(j))];
        Vec diffusivity = cells.Equation.Diffusion(Fit(AroundFace, around, Value(0)), cells.At(face, -0.5)).Map(d => Max(Zero, d));
        double[] weights = Weights(AroundFace, Slope(0));
        Vec rise = Enumerable.Range(0, 3).Select(k => weights[5 - k] * (around[5 - k] - around[k])).Aggregate((a, b) => a + b);
        return (-1 / cells.Scheme.Width * diffusivity).Times(rise);
    }

    public override Vec Trace(Cells cells, End end) =>
        cells.Equation.Transforms ? Cautious.Trace(cells, end) : Fit(AtEnd, Inside(cells, end), Value(0));

    public override Vec Within(Cells cells, int i, double shift)
    {
        Stencil q = WithGhosts(cells, isLimited: false);
        Vec w = cells.Equation.ToPrimitive(
            Fit(AroundCell, [.. Enumerable.Range(i - Radius, 2 * Radius + 1).Select(j => q(j))], Value(shift))
        );
        return Vec.If(cells.Equation.Admits(w) & !cells.Equation.HasShore(cells.Around(i, Radius)), w, cells.Primitive(i));
    }

    // Flat ghosts would dam a flow down a sloping bed.
    private static bool IsBesideOpenBed(Cells cells, int i) =>
        cells.Equation is ShallowWater { Bed: not null }
        && (
            (cells.Site.IsOutside(i - Radius) && cells.Scheme.Ends[0].Mirror is null)
            || (cells.Site.IsOutside(i + Radius) && cells.Scheme.Ends[1].Mirror is null)
        );

    // From the four differences across five cells to the faces' departures from the middle cell's mean.
    private static (Formula West, Formula East) Departures(Formula d0, Formula d1, Formula d2, Formula d3)
    {
        static Formula Roughness(Formula bend, Formula slope) => 13.0 / 3 * bend * bend + (slope * slope + 1e-40);
        Formula b0 = Roughness(d1 - d0, 3 * d1 - d0),
            b1 = Roughness(d2 - d1, d1 + d2),
            b2 = Roughness(d3 - d2, 3 * d2 - d3),
            tau = Abs(b0 - b2);

        // The weights 1 + τ/β, over a common denominator.
        Formula w0 = (b0 + tau) * b1 * b2,
            w1 = 6 * (b1 + tau) * b0 * b2,
            w2 = (b2 + tau) * b0 * b1,
            triple0 = 3 * w0,
            triple2 = 3 * w2;

        // Each face is the middle candidate plus weighted third differences, which both faces share.
        Formula behind = d1 - d0 - (d2 - d1),
            ahead = d2 - d1 - (d3 - d2);
        Formula east = 1.0 / 6 * (d1 + 2 * d2 + (2 * (w0 * behind) + triple2 * ahead) / (w0 + w1 + triple2));
        Formula west = -1.0 / 6 * (d2 + 2 * d1 + (2 * (w2 * ahead) + triple0 * behind) / (w2 + w1 + triple0));
        return (west, east);
    }

    // As departures from the first value, so that a constant comes back exactly.
    private static Vec Fit(Measurement[] known, Vec[] values, Measurement wanted)
    {
        double[] weights = Weights(known, wanted);
        return Enumerable
            .Range(1, values.Length - 1)
            .Select(k => weights[k] * (values[k] - known[k](0) * values[0]))
            .Aggregate(values[0], (a, b) => a + b);
    }

    private static Vec[] Inside(Cells cells, End end) =>
        [.. Enumerable.Range(0, CellsAtEnd).Select(depth => cells.Conserved(end.Row(depth, cells.Site.Count)))];

    private Stencil WithGhosts(Cells cells, bool isLimited) =>
        Site.Remember(i =>
            !cells.Site.IsOutside(i) ? cells.Conserved(i)
            : i < 0 ? Ghost(cells, cells.Scheme.Ends[0], -1 - i, isLimited)
            : Ghost(cells, cells.Scheme.Ends[1], i - cells.Site.Count, isLimited)
        ).Invoke;

    // A ghost continues the polynomial through the end's condition and the cells inside, or is flat where those are rough.
    private Vec Ghost(Cells cells, End end, int depth, bool isLimited)
    {
        Equation equation = cells.Equation;
        Vec[] inside = Inside(cells, end);
        if (end.Mirror is { } signs)
            return inside[depth].Times(signs);
        Vec w = cells.Primitive(end.Row(0, cells.Site.Count)),
            flat = equation.ToConserved(end.Impose(w, cells.Time));
        if (equation.Transforms && Enumerable.Range(0, w.Count).Any(v => end[v] != ConditionKind.Dirichlet))
            return flat;
        Vec slopes = end.Inward * cells.Scheme.Width * end.ValuesAt(Trace(cells, end), cells.Time);
        return Vec.Of(flat.Count, v =>
        {
            Formula Continued(int cellCount, int at) =>
                (
                    end[v] switch
                    {
                        ConditionKind.Dirichlet => Fit(
                            [.. AtEnd[..cellCount], Value(0)],
                            [.. inside[..cellCount], flat],
                            Average(-0.5 - at)
                        ),
                        ConditionKind.Neumann => Fit(
                            [.. AtEnd[..cellCount], Slope(0)],
                            [.. inside[..cellCount], slopes],
                            Average(-0.5 - at)
                        ),
                        _ => Fit(AtEnd[..cellCount], inside[..cellCount], Average(-0.5 - at)),
                    }
                )[v];

            Formula smooth = Continued(CellsAtEnd, depth);
            Formula applies = end[v] switch
            {
                ConditionKind.Outflow => cells.Scheme.Leaves(cells, end, w),
                ConditionKind.Flux when equation.Diffusions[v].IsZero => 0,
                _ => 1,
            };
            if (!isLimited)
                return If(applies, smooth, flat[v]);
            Formula variation =
                Abs(inside[0][v] - flat[v]) + Abs(inside[1][v] - inside[0][v]) + Abs(inside[2][v] - inside[1][v]) + 1e-20 * _unit;
            Formula roughness = 2 * (Continued(CellsAtEnd, 0) - Continued(CellsAtEnd - 1, 0)) / variation;
            return If(applies, flat[v] + (smooth - flat[v]) / (1 + Pow(Min(1e6, Abs(4 * roughness)), 4)), flat[v]);
        });
    }
}
