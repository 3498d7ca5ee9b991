namespace Shockline;

/// <summary>How an error is measured.</summary>
public enum Norm
{
    /// <summary>The largest error of any reported value.</summary>
    Max,

    /// <summary>The mean absolute error of a frame. Use it when there are shocks.</summary>
    Mean,
}

/// <summary>A request for a solution whose reported values are all within an error.</summary>
/// <param name="Error">The absolute error allowed, in every frame and variable.</param>
/// <param name="Norm">How it is measured.</param>
public sealed record Accuracy(double Error, Norm Norm = Norm.Max)
{
    /// <summary>The budget of wall time.</summary>
    public double MaxSeconds { get; init; } = 30;

    /// <summary>The budget of cells.</summary>
    public int MaxCells { get; init; } = 1 << 20;

    internal IEnumerable<Fault> Faults =>
        new (string Key, bool IsWrong, string Message)[]
        {
            ("error", !(Error > 0 && double.IsFinite(Error)), "error must be a finite number above 0."),
            ("max_seconds", !(MaxSeconds is > 0 and <= 1e6), "max_seconds must be above 0 and at most 1e6."),
            (
                "max_cells",
                MaxCells is < 64 or > Limits.Cells,
                $"max_cells must be from 64 to {Spelling.Count(Limits.Cells)}."
            ),
        }
            .Where(rule => rule.IsWrong)
            .Select(rule => new Fault($"accuracy.{rule.Key}", rule.Message));

    /// <summary>
    /// Refines grid and step until the error, estimated from the solutions alone, is within the target.
    /// The result is on the finest grid, or at the problem's points. The domain's cells, if given, are the first grid.
    /// </summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="method">How; by default with a method of order 4 or 5.</param>
    /// <param name="options">Threads, progress and cancellation. Frames arrive once the last grid is known.</param>
    /// <returns>A solution with its <see cref="Solution.Estimate"/>.</returns>
    /// <exception cref="InvalidProblemException">The problem, the method or this request is wrong.</exception>
    /// <exception cref="SolveFailedException">The target was missed; the exception holds the best result.</exception>
    public Solution Solve(Problem problem, Method? method = null, SolveOptions? options = null) =>
        new AccuracySearch(
            this,
            problem,
            method ?? new Method(),
            options ?? new SolveOptions(),
            keepsGrid: false
        ).Solve();

    internal double Of(ErrorNorms norms) => Norm == Norm.Max ? norms.Max : norms.Mean;
}
