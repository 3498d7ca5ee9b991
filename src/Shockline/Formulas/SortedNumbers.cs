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

    /// <summary>Those strictly inside an interval.</summary>
    public static ArraySegment<double> Between(double[] ascending, double from, double to)
    {
        int first = Array.BinarySearch(ascending, from),
            end = Array.BinarySearch(ascending, to);
        first = first < 0 ? ~first : first + 1;
        end = end < 0 ? ~end : end;
        return new(ascending, first, Math.Max(0, end - first));
    }

    public static ArraySegment<double> Union(ArraySegment<double> a, ArraySegment<double> b)
    {
        if (b.Count == 0 || a == b)
            return a;
        return a.Count == 0 ? b : Distinct([.. a, .. b]);
    }
}
