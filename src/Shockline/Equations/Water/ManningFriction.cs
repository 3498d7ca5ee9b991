using static Shockline.Formula;

namespace Shockline;

/// <summary>
/// Manning friction, which grows without bound as water thins. It is taken explicitly while it is mild, and by backward
/// Euler where it is not, so it never limits the step and never reverses a flow.
/// </summary>
internal sealed class ManningFriction(ShallowWater water, double manning) : IDrag
{
    // Shares of the discharge that a step may take explicitly: as judged after the step, and before it. Both are well
    // short of stopping the flow.
    private const double MildAfter = 0.25;
    private const double MildBefore = 0.5;

    public string Name => "friction";

    public Vec Loss(Vec w) => [0, Coefficient(w[0]) * (w[0] * w[1]) * Abs(w[0] * w[1])];

    public Vec RateOver(Vec free, Vec loss, Formula step) => [0, Change(free[0], free[1], loss[1], step) / step];

    public Vec Slowed(Vec free, Vec from, Formula duration)
    {
        Formula discharge = free[0] * free[1];
        return water.ToPrimitive(free.With(1, discharge + Change(free[0], discharge, Loss(from)[1], duration)));
    }

    // Friction takes k·q·|q| from the discharge q in unit time; this is k.
    private Formula Coefficient(Formula depth)
    {
        Formula h = Max(water.DryDepth, depth);
        return water.Gravity * manning * manning / (h * h * Call(Functions.Cbrt, h));
    }

    private Formula Change(Formula depth, Formula discharge, Formula loss, Formula duration)
    {
        Formula taken = duration * loss,
            stiffness = duration * Coefficient(depth) * Abs(discharge);

        // The root of q + duration·k·q·|q| = discharge, in the form that does not cancel.
        Formula solved = 2 * discharge / (1 + Sqrt(1 + 4 * stiffness));
        return If(stiffness < MildAfter & Abs(taken) <= MildBefore * Abs(discharge), -taken, solved - discharge);
    }
}
