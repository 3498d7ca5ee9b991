namespace Shockline;

/// <summary>Measures of a row of values.</summary>
internal static class Samples
{
    /// <summary>The largest difference between a row and the next, and that row.</summary>
    public static (double Size, int Row) LargestStep(ReadOnlySpan<double> values)
    {
        (double Size, int Row) largest = default;
        for (int i = 0; i + 1 < values.Length; i++)
        {
            double size = Math.Abs(values[i + 1] - values[i]);
            if (size > largest.Size)
                largest = (size, i);
        }

        return largest;
    }

    public static double TotalVariation(double[] values, bool isPeriodic)
    {
        double inside = values.Zip(values.Skip(1), (a, b) => Math.Abs(b - a)).Sum();
        return inside + (isPeriodic ? Math.Abs(values[^1] - values[0]) : 0);
    }
}
