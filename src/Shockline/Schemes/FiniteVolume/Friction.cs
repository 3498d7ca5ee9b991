using static Shockline.Formula;

namespace Shockline;

/// <summary>
/// Manning friction, which grows without bound as water thins. Explicit methods take it explicitly while it is mild and
/// solve for it cell by cell where it is not, so it never limits the step and never reverses a flow.
/// </summary>
internal static class Friction
{
    /// <summary>Its share of a cell's momentum rate.</summary>
    /// <param name="water">The equation.</param>
    /// <param name="state">The conserved state before the step.</param>
    /// <param name="otherRate">The rate from everything else.</param>
    /// <param name="loss">The cell's mean <see cref="Loss"/>.</param>
    /// <param name="request">The step.</param>
    public static Formula Rate(ShallowWater water, Vec state, Vec otherRate, Formula loss, RateRequest request)
    {
        if (!request.IsExplicit)
            return -loss;
        Vec free = state + request.Step * otherRate;
        return Change(water, free[0], free[1], loss, request.Step) / request.Step;
    }

    /// <summary>A primitive state that has moved freely from <paramref name="from"/>, with friction put in.</summary>
    public static Vec Slowed(ShallowWater water, Vec free, Vec from, Formula duration)
    {
        Formula discharge = free[0] * free[1];
        return water.ToPrimitive(free.With(1, discharge + Change(water, free[0], discharge, Loss(water, from), duration)));
    }

    public static Formula Loss(ShallowWater water, Vec w) => water.Drag(w[0]) * (w[0] * w[1]) * Abs(w[0] * w[1]);

    private static Formula Change(ShallowWater water, Formula depth, Formula discharge, Formula loss, Formula duration)
    {
        Formula mild = duration * loss,
            stiffness = duration * water.Drag(depth) * Abs(discharge);
        Formula solved = 2 * discharge / (1 + Sqrt(1 + 4 * stiffness));
        return If(stiffness < 0.25 & Abs(mild) <= 0.5 * Abs(discharge), -mild, solved - discharge);
    }
}
