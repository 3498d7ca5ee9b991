namespace Shockline;

/// <summary>
/// Taylor–Galerkin for advection (Donea 1984). TG2 has order 2 and is stable to Courant number 1/√3, or 1 when lumped.
/// TG3 has order 3 and is stable to 1; lumping takes it back to order 2.
/// </summary>
internal sealed class TaylorGalerkin(Problem problem, Grid grid, MassMatrix mass, bool isThirdOrder)
    : Galerkin(problem, grid, mass, ConvectionJacobian.Exact)
{
    public override bool HasMass => isThirdOrder || base.HasMass;

    private Formula SpeedSquared => Formula.Square(Law.Speed(0, new Place(0, 0)));

    public override Func<int, Change> Mass(Site site, Stencil change, Stencil u, RateRequest request) =>
        i =>
        {
            Change plain = base.Mass(site, change, u, request)(i);
            if (!isThirdOrder)
                return plain;
            Vec third = -1 / (6 * Width * Width) * SpeedSquared * (request.Step * request.Step) * SecondDifference(site, change, i);
            return EndAt(site, i) is not { } end
                ? plain with
                {
                    Value = plain.Value + third,
                }
                : plain with
                {
                    Value = end[0] == ConditionKind.Outflow ? plain.Value : plain.Value + third,
                    Inflow = -Width / 2 * third,
                };
        };

    protected override Vec Spreading(Vec a, Vec b, Place middle, RateRequest request) => [0.5 * SpeedSquared * request.Step];
}
