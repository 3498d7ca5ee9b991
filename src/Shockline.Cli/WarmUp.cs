using System.Text.Json.Nodes;

namespace Shockline.Cli;

/// <summary>
/// A small run spends most of its time loading and compiling the solver. A spare core does that, on a toy problem,
/// while the first reads the command line and the case.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            new Thread(Rehearse) { IsBackground = true, Name = "Shockline warm-up" }.Start();
    }

    private static void Rehearse()
    {
        var problem = new Problem
        {
            Equation = Equation.Burgers(),
            Domain = new Domain(0, 1, 16),
            Initial = [Formula.X],
            Left = Boundary.Dirichlet(0),
            Right = Boundary.Outflow,
            Time = new Timing(0.01) { Outputs = 1 },
        };
        Solution solution = Solver.Solve(problem, options: new SolveOptions { Threads = 1 });
        Json.Text(
            new JsonObject
            {
                ["method"] = ResolvedCase.Of(solution.Method),
                ["steps"] = solution.Steps,
                ["x"] = Json.List(solution.Final.X),
            }
        );
        Reference.Of(problem, out _)?.Errors(solution, new SolveOptions());
    }
}
