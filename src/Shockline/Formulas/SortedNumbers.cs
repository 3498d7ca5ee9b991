namespace Shockline;

/// <summary>Sets of numbers, in ascending order. A table has millions of corners, so these copy only when they must.</summary>
internal static class SortedNumbers
{
    /// <summary>The numbers ascending, each once: the same array, if it is so already.</summary>
    public static double[] Distinct(double[] numbers)
    {
        if (Enumerable.Range(1, Math.Max(0, numbers.Length - 1)).All(k => numbers[k] > numbers[k - 1]))
            return numbers;
        double[] sorted = [.. numbers];
        Array.Sort(sorted);
        int count = 1;
        for (int k = 1; k < sorted.Length; k++)
        {
            if (sorted[k] != sorted[count - 1])
                sorted[count++] = sorted[k];
        }

        return count == sorted.Length ? sorted : sorted[..count];
    }

    /// <summary>The index of the first number above a value; their count if there is none.</summary>
    public static int FirstAbove(ReadOnlySpan<double> ascending, double value)
    {
        int found = ascending.BinarySearch(value);
        return found < 0 ? ~found : found + 1;
    }

    /// <summary>The index of the first number that is not below a value; their count if there is none.</summary>
    public static int FirstAtLeast(ReadOnlySpan<double> ascending, double value)
    {
        int found = ascending.BinarySearch(value);
        return found < 0 ? ~found : found;
    }

    /// <summary>Those strictly inside an interval.</summary>
    public static ArraySegment<double> Between(double[] ascending, double from, double to)
    {
        int first = FirstAbove(ascending, from);
        return new(ascending, first, Math.Max(0, FirstAtLeast(ascending, to) - first));
    }

    public static ArraySegment<double> Union(ArraySegment<double> a, ArraySegment<double> b)
    {
        if (b.Count == 0 || a == b)
            return a;
        return a.Count == 0 ? b : Distinct([.. a, .. b]);
    }
}
