namespace Shockline;

/// <summary>A dam break on a level, smooth bed, dry beds included (Toro 2001).</summary>
internal sealed class WaterRiemann : RiemannSolution
{
    private readonly double _gravity,
        _starDepth,
        _starVelocity;

    public WaterRiemann(Problem problem, Jump jump)
        : base(problem, jump)
    {
        _gravity = ((ShallowWater)problem.Equation).Gravity;
        double[] left = jump.Left,
            right = jump.Right;
        double Gap(double h) => SpeedChange(left, h) + SpeedChange(right, h) + right[1] - left[1];
        if (left[0] == 0 || right[0] == 0 || Gap(0) >= 0)
            return;
        _starDepth = RootAbove(Gap, Math.Max(left[0], right[0]));
        _starVelocity = (left[1] + right[1] + SpeedChange(right, _starDepth) - SpeedChange(left, _starDepth)) / 2;
    }

    protected override double[] Sample(double speed)
    {
        bool isLeft =
            _starDepth > 0
                ? speed <= _starVelocity
                : Jump.Left[0] > 0 && speed < Jump.Left[1] - SpeedChange(Jump.Left, 0);
        return isLeft
            ? LeftWave(Jump.Left, _starVelocity, speed)
            : Mirrored(LeftWave(Mirrored(Jump.Right), -_starVelocity, -speed));
    }

    private double Celerity(double depth) => Math.Sqrt(_gravity * depth);

    // How much velocity a state loses to the wave that takes it to depth h.
    private double SpeedChange(double[] w, double h) =>
        h > w[0] ? (h - w[0]) * Math.Sqrt(_gravity * (h + w[0]) / (2 * h * w[0])) : 2 * (Celerity(h) - Celerity(w[0]));

    private double[] LeftWave(double[] w, double starVelocity, double speed)
    {
        if (w[0] == 0)
            return [0, 0];
        double[] star = [_starDepth, _starDepth > 0 ? starVelocity : 0];
        if (_starDepth > w[0])
            return speed < w[1] - Math.Sqrt(_gravity * _starDepth * (_starDepth + w[0]) / (2 * w[0])) ? w : star;
        double inFan = (w[1] + 2 * Celerity(w[0]) - speed) / 3;
        return inFan >= Celerity(w[0]) ? w
            : inFan <= Celerity(_starDepth) ? star
            : [inFan * inFan / _gravity, speed + inFan];
    }
}
