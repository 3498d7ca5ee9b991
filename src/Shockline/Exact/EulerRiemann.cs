namespace Shockline;

/// <summary>The Riemann problem of an ideal gas, vacuum included (Toro 2009).</summary>
internal sealed class EulerRiemann : StarRiemann
{
    private readonly double _gamma;

    public EulerRiemann(Problem problem, Jump jump)
        : base(problem, jump)
    {
        _gamma = ((Euler)problem.Equation).Gamma;
        if (Array.Exists([jump.Left, jump.Right], w => w[0] > 0 != w[2] > 0))
            throw ExactSolutions.None("a vacuum needs both density and pressure to be 0");
        FindStar(variable: 2);
    }

    /// <summary>The pressure between the outer waves; 0 if they leave a vacuum.</summary>
    public double StarPressure => StarLevel;

    private double Sound(double[] w) => Math.Sqrt(_gamma * w[2] / w[0]);

    protected override double SpeedChange(double[] w, double level) =>
        level > w[2]
            ? (level - w[2]) * Math.Sqrt(2 / (w[0] * ((_gamma + 1) * level + (_gamma - 1) * w[2])))
            : 2 * Sound(w) / (_gamma - 1) * (Math.Pow(level / w[2], (_gamma - 1) / (2 * _gamma)) - 1);

    protected override double[] LeftWave(double[] w, double starVelocity, double speed)
    {
        if (w[0] == 0)
            return [0, 0, 0];
        double c = Sound(w),
            ratio = StarPressure / w[2],
            g = _gamma;
        if (ratio > 1)
        {
            bool isAhead = speed < w[1] - c * Math.Sqrt(((g + 1) * ratio + g - 1) / (2 * g));
            return isAhead
                ? w
                : [w[0] * ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1), starVelocity, StarPressure];
        }

        if (speed <= w[1] - c)
            return w;
        double inFan = (2 * c + (g - 1) * (w[1] - speed)) / (g + 1);
        if (inFan <= c * Math.Pow(ratio, (g - 1) / (2 * g)))
            return [w[0] * Math.Pow(ratio, 1 / g), ratio > 0 ? starVelocity : 0, StarPressure];
        return [w[0] * Math.Pow(inFan / c, 2 / (g - 1)), speed + inFan, w[2] * Math.Pow(inFan / c, 2 * g / (g - 1))];
    }
}
