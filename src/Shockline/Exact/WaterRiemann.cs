namespace Shockline;

/// <summary>A dam break on a level, smooth bed, dry beds included (Toro 2001).</summary>
internal sealed class WaterRiemann : StarRiemann
{
    private readonly double _gravity;

    public WaterRiemann(Problem problem, Jump jump)
        : base(problem, jump)
    {
        _gravity = ((ShallowWater)problem.Equation).Gravity;
        FindStar(variable: 0);
    }

    private double StarDepth => StarLevel;

    private double Celerity(double depth) => Math.Sqrt(_gravity * depth);

    protected override double SpeedChange(double[] w, double level) =>
        level > w[0]
            ? (level - w[0]) * Math.Sqrt(_gravity * (level + w[0]) / (2 * level * w[0]))
            : 2 * (Celerity(level) - Celerity(w[0]));

    protected override double[] LeftWave(double[] w, double starVelocity, double speed)
    {
        if (w[0] == 0)
            return [0, 0];
        double[] star = [StarDepth, StarDepth > 0 ? starVelocity : 0];
        if (StarDepth > w[0])
            return speed < w[1] - Math.Sqrt(_gravity * StarDepth * (StarDepth + w[0]) / (2 * w[0])) ? w : star;
        double inFan = (w[1] + 2 * Celerity(w[0]) - speed) / 3;
        return inFan >= Celerity(w[0]) ? w
            : inFan <= Celerity(StarDepth) ? star
            : [inFan * inFan / _gravity, speed + inFan];
    }
}
