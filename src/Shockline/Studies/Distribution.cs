namespace Shockline;

/// <summary>How a parameter of a sweep is drawn.</summary>
public sealed class Distribution
{
    private readonly Func<RandomStream, double> _draw;

    private Distribution(bool isValid, string rule, Func<RandomStream, double> draw) =>
        _draw = isValid ? draw : throw new InvalidProblemException("sweep.draw", rule);

    /// <summary>Uniformly between two values.</summary>
    public static Distribution Uniform(double low, double high) =>
        new(low <= high && double.IsFinite(high - low), "uniform takes [low, high], the smaller first.", random =>
            low + (high - low) * random.Uniform()
        );

    /// <summary>With a uniform logarithm, between two positive values.</summary>
    public static Distribution LogUniform(double low, double high) =>
        new(
            low > 0 && low <= high && double.IsFinite(high / low),
            "loguniform takes [low, high], both above 0 and the smaller first.",
            random => low * Math.Pow(high / low, random.Uniform())
        );

    /// <summary>Normally, with a mean and a standard deviation.</summary>
    public static Distribution Normal(double mean, double deviation) =>
        new(
            deviation >= 0 && double.IsFinite(mean + deviation),
            "normal takes [mean, standard deviation], the second 0 or more.",
            random => mean + deviation * random.Normal()
        );

    /// <summary>A whole number, with both ends included.</summary>
    public static Distribution WholeNumber(int low, int high) =>
        new(low <= high, "integer takes two whole numbers, the smaller first.", random => random.Integer(low, high));

    internal double Draw(RandomStream random) => _draw(random);
}
