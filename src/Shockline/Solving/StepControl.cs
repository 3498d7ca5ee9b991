namespace Shockline;

/// <summary>Turns the fate of one step into a cap on the next (Gustafsson 1994).</summary>
internal static class StepControl
{
    private const double Safety = 0.9;

    /// <summary>The first step under error control is a cautious guess; a few steps make up for it.</summary>
    public static double First(Timing time) => 1e-3 * time.End;

    public static double AfterRejection(double step, bool isPhysical, double error) =>
        !isPhysical ? step / 4
        : error > 1 ? step * Math.Clamp(Safety * Math.Pow(error, -0.25), 0.1, 0.8)
        : step / 2;

    /// <summary>After a step within its tolerance. Where the error has been rising, it is expected to go on rising.</summary>
    public static void Accepted(RunState run, double step, double error, bool wasRetried)
    {
        double constant = (error + 1e-10) / Math.Pow(step, 4),
            trend = run.ErrorConstant > 0 && error > 0.01 ? Math.Clamp(constant / run.ErrorConstant, 1, 4) : 1;
        run.StepCap = step * Math.Clamp(Safety * Math.Pow((error + 1e-10) * trend, -0.25), 0.2, wasRetried ? 1 : 5);
        run.ErrorConstant = double.IsFinite(constant) ? constant : 0;
    }
}
