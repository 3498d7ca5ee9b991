namespace Shockline;

internal static class Roots
{
    /// <summary>
    /// Where a condition that holds at <paramref name="holds"/> and not at <paramref name="fails"/> changes, to the last digit.
    /// It asks only yes or no, so it also finds jumps, which a root finder's interpolation cannot.
    /// </summary>
    /// <returns>The first point found at which it fails.</returns>
    public static double Bisect(Func<double, bool> condition, double holds, double fails, double resolution = 0)
    {
        // Enough to cross the whole exponent range, for a change at zero.
        const int MostHalvings = 2200;
        for (int halvings = 0; halvings < MostHalvings && Math.Abs(fails - holds) > resolution; halvings++)
        {
            double middle = holds + (fails - holds) / 2;
            if (middle == holds || middle == fails)
                break;
            if (condition(middle))
                holds = middle;
            else
                fails = middle;
        }

        return fails;
    }

    /// <summary>Where a function changes sign between neighbours among the ascending <paramref name="samples"/>.</summary>
    public static List<double> SignChanges(Func<double, double> function, IEnumerable<double> samples)
    {
        var roots = new List<double>();
        double before = 0,
            valueBefore = 0;
        foreach (double x in samples)
        {
            double value = function(x);
            if (value == 0 || double.IsNaN(value))
                continue;
            bool wasPositive = valueBefore > 0;
            if (valueBefore != 0 && value > 0 != wasPositive)
                roots.Add(Bisect(y => wasPositive ? function(y) > 0 : function(y) < 0, before, x));
            (before, valueBefore) = (x, value);
        }

        return roots;
    }

    /// <summary>Equally spaced points with both ends, computed so that round fractions are hit exactly.</summary>
    public static double[] Spaced(double from, double to, int intervals)
    {
        var points = new double[intervals + 1];
        for (int i = 0; i < intervals; i++)
            points[i] = from + (to - from) * i / intervals;
        points[intervals] = to;
        return points;
    }
}
