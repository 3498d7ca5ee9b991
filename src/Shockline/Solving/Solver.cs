namespace Shockline;

/// <summary>The front door.</summary>
public static class Solver
{
    /// <summary>Solves a problem.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="method">How. By default: a conservative, non-oscillatory, second-order method, implicit in stiff terms where that is faster.</param>
    /// <param name="options">Threads, progress, cancellation and the streaming of frames.</param>
    /// <exception cref="InvalidProblemException">The problem or the method is wrong; nothing was run.</exception>
    /// <exception cref="SolveFailedException">The run blew up or did not converge.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public static Solution Solve(Problem problem, Method? method = null, SolveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var analysis = new ProblemAnalysis(problem);
        (method, options) = (method ?? new Method(), options ?? new SolveOptions());
        if (method.Scheme == Scheme.Exact)
            return ExactRun.Solve(problem, analysis, method, options);
        using var simulation = new Simulation(analysis, method, options);
        return new SteppedRun(problem, simulation, options).Solve();
    }
}
