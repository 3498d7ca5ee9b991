namespace Shockline;

/// <summary>How many equal cells it takes to see a problem's initial data and coefficients.</summary>
internal static class DataResolution
{
    /// <summary>Fewer cells save no time.</summary>
    public const int FewestCells = 32;

    // Averages over this many stand for the data themselves.
    private const int FinestCells = 1 << 14;

    // A grid sees the data once its averages have this share of their variation, but for rounding relative to their size.
    private const double SeenShare = 0.5;
    private const double Rounding = 1e-9;

    public static int Cells(Problem problem)
    {
        Equation equation = problem.Equation;
        Vec w = problem.InitialState;
        var at = new Place(Formula.X, problem.Time.End / 2);
        Formula[] all = [.. w, .. equation.Source(w, at), .. equation.Diffusion(w, at), .. equation.Flux(w, at)];
        Formula[] varying = Array.FindAll(all, formula => !formula.IsConstant);
        if (varying.Length == 0)
            return FewestCells;
        var averages = new Field(varying.Length, FinestCells);
        var finest = new UniformMesh(problem.Domain with { Cells = FinestCells }, isNodal: false, problem.IsPeriodic);
        finest.Average(new Profile(varying, problem.Domain), averages);

        int cells = FewestCells;
        foreach (Column column in averages.Columns)
        {
            double[] fine = column.Values.ToArray();
            double needed = SeenShare * Variation(fine, FinestCells) - Rounding * fine.Max(Math.Abs);
            while (Variation(fine, cells) < needed)
                cells *= 2;
        }

        return cells;
    }

    private static double Variation(double[] fine, int cells) =>
        Samples.TotalVariation([.. fine.Chunk(FinestCells / cells).Select(part => part.Average())], isPeriodic: false);
}
