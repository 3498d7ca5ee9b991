namespace Shockline;

/// <summary>A problem's exact solution, as something to hold results against.</summary>
internal sealed class Reference
{
    private const int CurvePoints = 1500;
    private readonly Problem _problem;
    private readonly ExactSolution _exact;

    private Reference(Problem problem, ExactSolution exact) => (_problem, _exact) = (problem, exact);

    public string Name => _exact.Name;

    public static Reference? Of(Problem problem, out string whyNot) =>
        ExactSolutions.TryFind(new Survey(problem), out whyNot) is { } exact ? new(problem, exact) : null;

    /// <summary>Whether measuring a solution's error would add little to the time it took.</summary>
    public bool IsCheapBeside(long steps, Problem solved) =>
        _problem.Exact is not null
        || _exact.Cost * (solved.ReportedRows + CurvePoints)
            < 0.5 + 1e-9 * steps * (solved.Domain.Cells ?? 0);

    /// <summary>The exact counterpart of one of a solution's frames: averages for averages, and points for points.</summary>
    public Frame Like(Solution solution, Frame frame, SolveOptions options) =>
        _exact.Frame(_problem, frame.Time, frame.Positions, solution.HoldsAverages, options);

    public ErrorNorms[] Errors(Solution solution, SolveOptions options) =>
        ErrorNorms.Between(solution.Final, Like(solution, solution.Final, options));

    /// <summary>Point values close enough together to draw.</summary>
    public Frame Curve(double time, SolveOptions options, int? points = null) =>
        _exact.Frame(
            _problem,
            time,
            Roots.Spaced(_problem.Domain.From, _problem.Domain.To, points ?? CurvePoints),
            averages: false,
            options
        );
}
