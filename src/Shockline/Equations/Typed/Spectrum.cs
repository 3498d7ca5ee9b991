using static Shockline.Formula;

namespace Shockline;

/// <summary>The extreme eigenvalues of a small matrix, as formulas without branches that a vector kernel can evaluate.</summary>
/// <param name="Lowest">The lowest eigenvalue, or a close bound below it.</param>
/// <param name="Highest">The highest, or a close bound above it.</param>
/// <param name="Complexity">Above zero when some eigenvalues are complex.</param>
internal sealed record Spectrum(Formula Lowest, Formula Highest, Formula Complexity)
{
    // The method converges cubically, and any iterate is a safe bound.
    private const int LaguerreSteps = 3;

    // The relative error of a sum of squared eigenvalues, and the larger one of the higher powers in the Hankel test.
    private const double Rounding = 1e-12;
    private const double HankelRounding = 1e3 * Rounding;

    // Eigenvalues whose squared spread is within this many times its error count as equal.
    private const double Resolution = 1e6;

    // The scaled polynomial is within rounding of its root below this.
    private const double AtRoot = 0.01 * Rounding;

    // Keeps the radius above zero.
    private const double Tiny = 1e-100;

    public static Spectrum Of(Vec[] rows)
    {
        int n = rows.Length;
        IEnumerable<(int I, int J)> pairs = Enumerable
            .Range(0, n)
            .SelectMany(i => Enumerable.Range(0, i).Select(j => (i, j)));
        Vec diagonal = Vec.Of(n, i => rows[i][i]);
        if (pairs.All(p => rows[p.I][p.J].IsZero) || pairs.All(p => rows[p.J][p.I].IsZero))
            return new(diagonal.Aggregate(Min), diagonal.Aggregate(Max), -1);

        // Real eigenvalues lie within this radius of their mean (Samuelson 1968); two lie on it.
        Formula mean = 1.0 / n * diagonal.Sum();
        Formula[] sums = PowerSums([.. rows.Select((row, i) => row.With(i, row[i] - mean))], 2 * n - 2);
        Formula radius = Sqrt((n - 1.0) / n * Max(Tiny * Tiny, sums[2]));
        Formula noise = Rounding * diagonal.Dot(diagonal);
        if (n == 2)
            return new(mean - radius, mean + radius, -sums[2] - noise);

        Formula inverse = 1 / radius;
        Formula[] unit = [.. sums.Select((sum, k) => k == 1 ? Zero : sum * Pow(inverse, k))];
        Formula[] polynomial = Characteristic(unit, n);

        // All roots are real exactly when the Hankel matrix of power sums has no negative eigenvalue.
        Vec[] hankelRows = [.. Enumerable.Range(0, n).Select(i => Vec.Of(n, j => unit[i + j]))];
        Formula[] hankel = Characteristic(PowerSums(hankelRows, n), n);
        Formula indefinite = hankel.Select((c, k) => k % 2 == 0 ? -c : c).Skip(1).Aggregate(Max) - HankelRounding;
        Formula resolved = sums[2] > Resolution * noise + Tiny;
        Formula Outermost(int sign) =>
            If(resolved, LargestRoot([.. polynomial.Select((c, k) => k % 2 == 0 ? c : sign * c)]), 1);
        return new(
            mean - radius * Outermost(-1),
            mean + radius * Outermost(1),
            If(resolved, indefinite, -sums[2] - noise)
        );
    }

    // The traces of the matrix's powers, from the 0th.
    private static Formula[] PowerSums(Vec[] rows, int highest)
    {
        int n = rows.Length;
        Vec[] columns = [.. Enumerable.Range(0, n).Select(j => Vec.Of(n, i => rows[i][j]))],
            power = rows;
        var sums = new Formula[highest + 1];
        sums[0] = n;
        for (int k = 1; k <= highest; k++)
        {
            sums[k] = Vec.Of(n, i => power[i][i]).Sum();
            power = Array.ConvertAll(power, row => Vec.Of(n, j => row.Dot(columns[j])));
        }

        return sums;
    }

    // Newton's identities; the leading coefficient comes first.
    private static Formula[] Characteristic(Formula[] sums, int degree)
    {
        var c = new Formula[degree + 1];
        c[0] = 1;
        for (int k = 1; k <= degree; k++)
            c[k] = -1.0 / k * Vec.Of(k, j => sums[j + 1] * c[k - j - 1]).Sum();
        return c;
    }

    // From above all the roots, Laguerre's method falls monotonically, so every iterate is a safe bound.
    private static Formula LargestRoot(Formula[] polynomial)
    {
        int n = polynomial.Length - 1;
        Formula x = 1;
        for (int step = 0; step < LaguerreSteps; step++)
        {
            Formula p = 1,
                slope = 0,
                halfBend = 0;
            foreach (Formula coefficient in polynomial.Skip(1))
                (p, slope, halfBend) = (p * x + coefficient, slope * x + p, halfBend * x + slope);
            Formula spread = Sqrt(Max(Zero, (n - 1) * ((n - 1) * (slope * slope) - 2 * n * (p * halfBend))));
            x = If(p > AtRoot & slope > 0, x - n * p / (slope + spread), x);
        }

        return x;
    }
}
