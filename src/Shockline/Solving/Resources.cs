namespace Shockline;

/// <summary>Refuses up front what cannot fit in memory.</summary>
internal static class Resources
{
    public static long Memory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>About how many bytes a run holds, apart from the frames that are kept.</summary>
    public static double Bytes(Problem problem, Method method)
    {
        double variables = problem.Equation.Count,
            arrays = method.Tableau is ExplicitTableau tableau ? tableau.Stages.Length + 3
            : method.HasErrorEstimate ? 19
            : 7;
        if (method.IsImplicit || method.Scheme is Scheme.BeamWarming or Scheme.Galerkin or Scheme.Tg2 or Scheme.Tg3)
        {
            double reach =
                (problem.IsPeriodic ? 2 : 1)
                * (
                    method.Scheme == Scheme.Weno5 ? 3
                    : method.Scheme == Scheme.Muscl ? 2
                    : 1
                );
            arrays += 3 * variables * (reach + 1);
        }

        return sizeof(double) * arrays * variables * (problem.Domain.Cells ?? 0);
    }

    public static void RequireMemory(Problem problem, Method method) =>
        Require(Bytes(problem, method), "domain.cells", "Use fewer cells.");

    public static void Require(double bytes, string key, string mend)
    {
        if (bytes > 1e8 && bytes > Math.Min(0.9 * Memory, 1e11))
            throw new InvalidProblemException(
                key,
                $"this run needs about {Gigabytes(bytes)} of memory, and {Gigabytes(Memory)} are available. {mend}"
            );
    }

    public static string Gigabytes(double bytes) => $"{(bytes / 1e9).Text(3)} GB";
}
