namespace Shockline;

/// <summary>A function on an interval as a Chebyshev series, with its integral and bounds on its slope (Trefethen 2013).</summary>
internal sealed class ChebyshevPiece
{
    private const int Terms = 17;
    private static readonly double[] Cosines =
    [
        .. Enumerable.Range(0, Terms * Terms).Select(n => Math.Cos(Math.PI * (n / Terms) * (n % Terms + 0.5) / Terms)),
    ];

    private readonly double[] _series,
        _integral;

    public ChebyshevPiece(double from, double to, params double[] series)
    {
        (From, To, _series) = (from, to, series);
        double half = (to - from) / 2;
        _integral = new double[series.Length + 1];
        for (int k = 1; k < _integral.Length; k++)
            _integral[k] = half * ((k == 1 ? 2 : 1) * series[k - 1] - series.ElementAtOrDefault(k + 1)) / (2 * k);
        _integral[0] = -Sum(_integral, -1);
        double slope = series.ElementAtOrDefault(1) / half,
            spread = series.Select((c, k) => k < 2 ? 0 : k * k * Math.Abs(c)).Sum() / half;
        (LowestSlope, HighestSlope) = (slope - spread, slope + spread);
    }

    public double From { get; }

    public double To { get; }

    public double LowestSlope { get; }

    public double HighestSlope { get; }

    /// <summary>The size of the last terms, which measures what the series leaves out.</summary>
    public double Tail =>
        _series.Length < Terms ? 0 : Math.Abs(_series[^1]) + Math.Abs(_series[^2]) + Math.Abs(_series[^3]);

    public double Total => Sum(_integral, 1);

    /// <summary>Interpolates at points inside the interval, and drops the last terms while they are below <paramref name="noise"/>.</summary>
    public static ChebyshevPiece Fit(Func<double, double> function, double from, double to, double noise)
    {
        double[] samples =
        [
            .. Enumerable.Range(0, Terms).Select(j => function(from + (to - from) * (1 + Cosines[Terms + j]) / 2)),
        ];
        double middle = samples[Terms / 2];
        var series = new double[Terms];
        for (int k = 0; k < Terms; k++)
        {
            for (int j = 0; j < Terms; j++)
                series[k] += (k == 0 ? 1.0 : 2.0) / Terms * (samples[j] - middle) * Cosines[k * Terms + j];
        }

        series[0] += middle;
        int kept = Math.Max(0, Array.FindLastIndex(series, c => Math.Abs(c) > noise)) + 1;
        return new(from, to, kept > Terms - 3 ? series : series[..kept]);
    }

    public double Value(double x) => Sum(_series, Local(x));

    /// <summary>The integral from the start of the interval.</summary>
    public double Integral(double x) => Sum(_integral, Local(x));

    /// <summary>The mirror image about a point, times a sign.</summary>
    public ChebyshevPiece Mirrored(double about, int sign) =>
        new(2 * about - To, 2 * about - From, [.. _series.Select((c, k) => k % 2 == 0 ? sign * c : -sign * c)]);

    // Clenshaw's recurrence.
    private static double Sum(double[] series, double s)
    {
        double next = 0,
            afterNext = 0;
        for (int k = series.Length - 1; k > 0; k--)
            (next, afterNext) = (series[k] - afterNext + 2 * s * next, next);
        return series[0] - afterNext + s * next;
    }

    private double Local(double x) => 2 * (x - From) / (To - From) - 1;
}
