using static Shockline.Formula;

namespace Shockline;

/// <summary>How a problem's terms and boundary values change in time, which its steps have to follow.</summary>
internal sealed class Forcing
{
    private const int TimeSamples = 2048;

    // A switch this close to a sample, relative to its time, may lie on either side of it.
    private const double Rounding = 1e-12;

    // Shares of the domain at which a term of x is sampled. They are uneven, so that few are nodes of a wave.
    private static readonly double[] Places = [0.03, 0.21, 0.38, 0.5, 0.67, 0.89];

    public Forcing(Problem problem, DataRange range)
    {
        Equation equation = problem.Equation;
        Formula[] all =
        [
            .. equation.Fluxes,
            .. equation.Diffusions,
            .. equation.Sources,
            .. problem.Ends.SelectMany(end => end.Values),
        ];
        Formula[] terms = Array.FindAll(all, term => term.Uses(T));
        Switches = terms.Length == 0 ? [] : [.. Corners.Find(terms, T, 0, problem.Time.End)];
        TimeScale = terms
            .Select(term => TimeScaleOf(term, problem, range))
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
    }

    /// <summary>The times at which a term jumps or bends.</summary>
    public double[] Switches { get; }

    /// <summary>The shortest time in which a term would cross its whole range, leaving its jumps aside.</summary>
    public double TimeScale { get; }

    private double TimeScaleOf(Formula term, Problem problem, DataRange range)
    {
        var tape = new Tape([term], [.. problem.Equation.Symbols, X, T]);
        double[] state = [.. range.High.Select(high => high != 0 ? high : 1)],
            times = Roots.Spaced(0, problem.Time.End, TimeSamples);
        double low = double.PositiveInfinity,
            high = double.NegativeInfinity,
            steepest = 0;
        foreach (double share in term.Uses(X) ? Places : [0])
        {
            double[] arguments = [.. state, problem.Domain.From + share * problem.Domain.Length, 0];
            double before = double.NaN;
            for (int k = 0; k < times.Length; k++)
            {
                arguments[^1] = times[k];
                double value = tape.At(arguments);
                if (k > 0 && !HasSwitch(times[k - 1], times[k]))
                    steepest = double.MaxNumber(steepest, Math.Abs(value - before));
                (low, high, before) = (double.MinNumber(low, value), double.MaxNumber(high, value), value);
            }
        }

        return steepest > 0 && double.IsFinite(high - low)
            ? (high - low) / steepest * times[1]
            : double.PositiveInfinity;
    }

    private bool HasSwitch(double from, double to)
    {
        int next = SortedNumbers.FirstAtLeast(Switches, from * (1 - Rounding));
        return next < Switches.Length && Switches[next] <= to * (1 + Rounding);
    }
}
