using System.Numerics;
using System.Runtime.Intrinsics;

namespace Shockline;

/// <summary>
/// A family of random functions of x, for initial data. A draw is a function on the continuum that depends only on the
/// seed, the sample's index and the field's name: not on the grid, the threads or the order of drawing.
/// </summary>
public sealed class RandomField
{
    private readonly Func<RandomStream, Domain, Formula> _draw;

    private RandomField(Func<RandomStream, Domain, Formula> draw) => _draw = draw;

    /// <summary>
    /// A sum of sines with whole wavenumbers from 1 to <paramref name="maxWavenumber"/> and random phases,
    /// whose random amplitudes add up to <paramref name="amplitude"/>.
    /// </summary>
    public static RandomField Sines(int modes = 2, int maxWavenumber = 4, double amplitude = 1)
    {
        RequireCount(modes, "modes");
        RequireCount(maxWavenumber, "max_wavenumber");
        return new(
            (random, domain) =>
            {
                (double Size, long Periods, double Phase)[] waves =
                [
                    .. Enumerable
                        .Range(0, modes)
                        .Select(_ =>
                            (random.Uniform(), random.Integer(1, maxWavenumber), 2 * Math.PI * random.Uniform())
                        ),
                ];
                Formula angle = 2 * Math.PI / domain.Length * (Formula.X - domain.From);
                double scale = amplitude / waves.Sum(wave => wave.Size);
                return waves
                    .Select(wave => scale * wave.Size * Formula.Call(Functions.Cos, wave.Periods * angle + wave.Phase))
                    .Aggregate((a, b) => a + b);
            }
        );
    }

    /// <summary>
    /// A periodic Gaussian field of mean zero with covariance sigma² (−Laplacian + tau²)^(−alpha), cut off after
    /// <paramref name="modes"/> wavenumbers. The constant mode is left out unless <paramref name="constantMode"/> is set.
    /// </summary>
    public static RandomField Gaussian(
        double sigma,
        double tau,
        double alpha,
        int modes = 256,
        bool constantMode = false
    )
    {
        RequireCount(modes, "modes");
        Require(alpha > 0.5, "alpha", "alpha must be above 0.5, or the field has no finite variance.");
        Require(sigma >= 0, "sigma", "sigma must be 0 or more.");
        Require(tau > 0 || (tau == 0 && !constantMode), "tau", "tau must be above 0, or 0 without the constant mode.");
        Formula Draw(RandomStream random, Domain domain)
        {
            var coefficients = new Complex[modes + 1];
            for (int k = 0; k <= modes; k++)
            {
                double wavenumber = 2 * Math.PI * k / domain.Length,
                    decay = Math.Pow(wavenumber * wavenumber + tau * tau, -alpha / 2),
                    deviation = sigma * decay * Math.Sqrt((k == 0 ? 1 : 2) / domain.Length);
                var normal = new Complex(random.Normal(), random.Normal());
                coefficients[k] = k > 0 || constantMode ? deviation * normal : 0;
            }

            return Series(coefficients, domain);
        }

        return new(Draw);
    }

    /// <summary>Constant pieces with uniformly random edges, and values uniform from <paramref name="low"/> to <paramref name="high"/>.</summary>
    public static RandomField Piecewise(int pieces = 2, double low = -1, double high = 1)
    {
        RequireCount(pieces, "pieces");
        Require(low <= high, "high", "high must not be below low.");
        Formula Draw(RandomStream random, Domain domain)
        {
            double[] Uniform(int count, double from, double length) =>
                [.. Enumerable.Range(0, count).Select(_ => from + length * random.Uniform())];
            double[] values = Uniform(pieces, low, high - low),
                edges = [.. Uniform(pieces - 1, domain.From, domain.Length).Order()];
            double ValueAt(double x)
            {
                return values[SortedNumbers.FirstAbove(edges, x)];
            }

            return Formula.FromFunction(ValueAt, edges);
        }

        return new(Draw);
    }

    /// <summary>One sample's function, as a formula of x.</summary>
    /// <param name="domain">The interval on which it is defined.</param>
    /// <param name="seed">The dataset's seed.</param>
    /// <param name="sample">The sample's index.</param>
    /// <param name="name">Fields of different names are independent.</param>
    public Formula Draw(Domain domain, long seed, int sample, string name = "field") =>
        _draw(new RandomStream(seed, sample, name), domain);

    // The real part of a Fourier series, by Horner's rule in z⁴ on four terms at a time. Four, not the machine's own vector width, so that every machine rounds alike.
    private static Formula Series(Complex[] coefficients, Domain domain)
    {
        Vector256<double>[] Packed(Func<Complex, double> part) =>
            [.. coefficients.Select(part).Chunk(4).Select(four => Vector256.Create([.. four, 0, 0, 0]))];
        Vector256<double>[] reals = Packed(c => c.Real),
            imaginaries = Packed(c => c.Imaginary);
        return Formula.FromFunction(x =>
        {
            Complex z = Complex.FromPolarCoordinates(1, 2 * Math.PI * (x - domain.From) / domain.Length),
                leap = z * z * (z * z),
                sum = 0;
            Vector256<double> real = default,
                imaginary = default;
            for (int k = reals.Length - 1; k >= 0; k--)
                (real, imaginary) = (
                    real * leap.Real - imaginary * leap.Imaginary + reals[k],
                    real * leap.Imaginary + imaginary * leap.Real + imaginaries[k]
                );
            for (int lane = 3; lane >= 0; lane--)
                sum = sum * z + new Complex(real[lane], imaginary[lane]);
            return sum.Real;
        });
    }

    private static void RequireCount(int count, string key) =>
        Require(count is >= 1 and <= Limits.Modes, key, $"{key} must be from 1 to {Spelling.Count(Limits.Modes)}.");

    private static void Require(bool holds, string key, string message)
    {
        if (!holds)
            throw new InvalidProblemException(key, message);
    }
}
