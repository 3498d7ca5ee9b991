namespace Shockline;

/// <summary>
/// A Riemann problem with an outer wave to each side, and between them one velocity and one level: a pressure or a depth.
/// A state's first variable is 0 where it is empty, and its second is the velocity.
/// </summary>
internal abstract class StarRiemann(Problem problem, Jump jump) : RiemannSolution(problem, jump)
{
    public double StarVelocity { get; private set; }

    /// <summary>The level between the outer waves; 0 if they leave nothing there.</summary>
    protected double StarLevel { get; private set; }

    /// <summary>How much velocity a state loses to the wave that takes it to a level.</summary>
    protected abstract double SpeedChange(double[] w, double level);

    /// <summary>The state at a speed, in the wave that joins w on the left to the star state.</summary>
    protected abstract double[] LeftWave(double[] w, double starVelocity, double speed);

    /// <param name="variable">Which variable the level is.</param>
    protected void FindStar(int variable)
    {
        double[] left = Jump.Left,
            right = Jump.Right;
        double Gap(double level) => SpeedChange(left, level) + SpeedChange(right, level) + right[1] - left[1];
        if (left[0] == 0 || right[0] == 0 || Gap(0) >= 0)
            return;
        StarLevel = RootAbove(Gap, Math.Max(left[variable], right[variable]));
        StarVelocity = (left[1] + right[1] + SpeedChange(right, StarLevel) - SpeedChange(left, StarLevel)) / 2;
    }

    protected override double[] Sample(double speed)
    {
        bool isLeft =
            StarLevel > 0
                ? speed <= StarVelocity
                : Jump.Left[0] > 0 && speed < Jump.Left[1] - SpeedChange(Jump.Left, 0);
        return isLeft
            ? LeftWave(Jump.Left, StarVelocity, speed)
            : Mirrored(LeftWave(Mirrored(Jump.Right), -StarVelocity, -speed));
    }

    /// <summary>The positive root of a rising function that is negative at zero.</summary>
    private static double RootAbove(Func<double, double> function, double guess)
    {
        while (function(guess) < 0)
            guess *= 2;
        return Roots.Bisect(value => function(value) < 0, 0, guess);
    }

    /// <summary>A state seen in a mirror, in which a wave to the right is one to the left.</summary>
    private static double[] Mirrored(double[] w) => [w[0], 0 - w[1], .. w[2..]];
}
