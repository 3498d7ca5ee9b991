using static Shockline.Formula;

namespace Shockline;

/// <summary>Shallow water: primitive (h, u), conserved (h, hu). Over a bed, states carry the surface height as a third entry.</summary>
internal sealed class ShallowWater(double gravity, Formula? bed, double manning) : Equation("shallow-water", ["h", "u"])
{
    private double _dry;

    public double Gravity => gravity;

    /// <summary>The bed, unless it is level.</summary>
    public Formula? Bed => bed is null || bed.IsConstant ? null : bed;

    public bool HasFriction => manning > 0;

    internal override IReadOnlyList<string> Conserved => ["volume", "momentum"];

    internal override bool Transforms => true;

    internal override NumericalFlux[] FaceFluxes => [NumericalFlux.Hll, NumericalFlux.Rusanov];

    internal override Vec Mirror => [1, -1, 1];

    public Formula Pressure(Formula depth) => 0.5 * gravity * (depth * depth);

    /// <summary>Manning friction takes k·q·|q| from the discharge q in unit time; this is k.</summary>
    public Formula Drag(Formula depth)
    {
        Formula h = Max(_dry, depth);
        return gravity * manning * manning / (h * h * Call(Functions.Cbrt, h));
    }

    internal override Vec ToPrimitive(Vec q) => q.With(1, If(q[0] > _dry, q[1] / q[0], 0));

    internal override Vec ToConserved(Vec w) => w.With(1, w[0] * w[1]);

    internal override Vec Flux(Vec w, Place at) => [w[0] * w[1], w[0] * w[1] * w[1] + Pressure(w[0])];

    internal override (Formula Low, Formula High) Speeds(Vec w, Place at) => (w[1] - Celerity(w), w[1] + Celerity(w));

    // Einfeldt's (1988) bounds, which give a lone bore its exact speed.
    internal override (Formula Low, Formula High) Speeds(Vec left, Vec right, Place at)
    {
        Formula cl = Celerity(left),
            cr = Celerity(right);
        Formula u = (cl * left[1] + cr * right[1]) / (cl + cr),
            c = Sqrt(0.5 * (cl * cl + cr * cr));
        return (Min(left[1] - cl, u - c), Max(right[1] + cr, u + c));
    }

    internal override Formula Fastest(Vec w, Place at) => Abs(w[1]) + Celerity(w);

    internal override Formula Admits(Vec w) => w[0] >= 0;

    internal override Vec Convection(Vec w, Vec half, Place at, double width)
    {
        Formula depth = w[1] * half[0] + w[0] * half[1],
            velocity = w[1] * half[1] + gravity * half[w.Count > 2 ? 2 : 0];
        return 2 * Vec.Of(w.Count, v => v == 1 ? velocity : depth);
    }

    // Beside a dry cell the bed, not the water, sets the surface height.
    internal override Formula HasShore(Vec[] neighbours) =>
        neighbours.Select(w => w[0]).Aggregate(Min) <= 0.01 * neighbours.Select(w => w[0]).Aggregate(Max) + _dry;

    internal override Vec Settle(Vec q) => [If(q[0] < -1e-3 * _dry, q[0], Max(Zero, q[0])), If(q[0] > _dry, q[1], 0)];

    // Below the dry depth, a velocity would be the quotient of two rounding errors.
    internal override Equation For(DataRange data)
    {
        var tuned = (ShallowWater)Copy();
        tuned._dry = 1e-12 * (data.High[0] > 0 ? data.High[0] : 1) + 1e-14 * data.BedHeight;
        return tuned;
    }

    private Formula Celerity(Vec w) => Sqrt(gravity * Max(1e-100, w[0]));
}
