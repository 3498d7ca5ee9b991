namespace Shockline;

/// <summary>Where a scalar flux turns and where it changes its curvature: all that the exact Godunov flux needs to know.</summary>
internal sealed record FluxLandmarks(double[] SonicPoints, double[] Inflections)
{
    private const int Samples = 4096;
    private const int MostOfEach = 12;

    /// <summary>Searches every value that the solution can reach. Null if there are too many to put in a kernel.</summary>
    public static FluxLandmarks? Find(Formula speed, Formula variable, DataRange data)
    {
        var tape = new Tape([speed], variable);
        double low = data.Low[0],
            high = data.High[0];
        double span = high > low ? high - low : Math.Max(data.Size(0), 1),
            margin = data.Confines ? 0.1 * span : span;
        double[] outwards = data.Confines ? [] : [.. Enumerable.Range(1, 1000).Select(k => margin * Math.Pow(1.02, k))];
        double[] samples =
        [
            .. outwards.Reverse().Select(distance => low - distance),
            .. Roots.Spaced(low - margin, high + margin, Samples),
            .. outwards.Select(distance => high + distance),
        ];

        // Differences also see the bends of a flux made of straight pieces, whose second derivative is zero.
        double Bend(double u)
        {
            double step = (span + Math.Abs(u - low)) / Samples,
                ahead = tape.At(u + step),
                behind = tape.At(u - step);
            return Math.Abs(ahead - behind) > 1e-11 * Math.Abs(ahead) ? ahead - behind : 0;
        }

        List<double> sonic = Roots.SignChanges(u => tape.At(u), samples),
            inflections = Roots.SignChanges(Bend, samples);
        return Math.Max(sonic.Count, inflections.Count) > MostOfEach ? null : new([.. sonic], [.. inflections]);
    }
}
