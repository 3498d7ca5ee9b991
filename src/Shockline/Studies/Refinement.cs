namespace Shockline;

/// <summary>Takes problems to finer grids, and their frames back to coarser ones.</summary>
internal static class Refinement
{
    /// <summary>
    /// The problem with <paramref name="factor"/> times the cells and steps to match, saving the same times.
    /// A fixed explicit step under diffusion falls with the square of the cell width, to stay stable.
    /// </summary>
    public static Problem Refined(this Problem problem, Method method, int factor)
    {
        if (factor == 1)
            return problem;
        bool isImplicit = method.Tableau.IsImplicit || (method.Scheme is not null && method.Entry.IsImplicit),
            isParabolic = !problem.Equation.Diffusions.IsZero && !isImplicit && !method.IsAutomatic();
        Timing time = problem.Time.WithFixedFrames();
        int? cells = problem.Domain.Cells is { } coarse ? int.CreateSaturating((long)coarse * factor) : null;
        time = time with { Step = time.Step / factor / (isParabolic ? factor : 1), Finer = time.Finer * factor };
        return problem.WithCells(cells) with { Time = time };
    }

    /// <summary>The same times, asked for by name, so that they stay when the step changes.</summary>
    public static Timing WithFixedFrames(this Timing time) =>
        time.FramesFollowSteps ? time with { OutputTimes = time.FrameTimes() } : time;

    /// <summary>A frame on a grid of <paramref name="factor"/> times fewer cells: means of conserved averages, or the nodes they share.</summary>
    public static Frame Coarsened(this Solution solution, Frame frame, int factor)
    {
        Problem problem = solution.Problem;
        if (factor == 1 || problem.Points is not null)
            return frame;
        double[] x = Mesh.Of(problem.WithCells(problem.Domain.Cells / factor), isNodal: !solution.HoldsAverages)
            .Positions();
        double[][] values = [.. frame.Values.Select(_ => new double[x.Length])];
        Equation equation = problem.Equation;
        Tape toConserved = new(equation.ToConserved([.. equation.Symbols]), equation.Symbols),
            toPrimitive = new(equation.ToPrimitive([.. equation.Symbols]), equation.Symbols);
        int members = solution.HoldsAverages ? factor : 1;
        Span<double> w = stackalloc double[values.Length],
            mean = stackalloc double[values.Length];
        for (int i = 0; i < x.Length; i++)
        {
            mean.Clear();
            for (int j = i * factor; j < i * factor + members; j++)
            {
                for (int v = 0; v < w.Length; v++)
                    w[v] = frame.Values[v][j];
                toConserved.Run(w);
                for (int v = 0; v < w.Length; v++)
                    mean[v] += toConserved[v] / members;
            }

            toPrimitive.Run(mean);
            for (int v = 0; v < w.Length; v++)
                values[v][i] = mean[0] == 0 && equation.Transforms ? 0 : toPrimitive[v];
        }

        return new Frame(frame.Time, x, frame.Variables, values);
    }

    public static Solution Coarsened(this Solution solution, int factor)
    {
        if (factor == 1)
            return solution;
        Problem coarse = solution.Problem.WithCells(solution.Problem.Domain.Cells / factor);
        return solution with
        {
            Problem = coarse,
            Frames = [.. solution.Frames.Select(frame => solution.Coarsened(frame, factor))],
        };
    }

    /// <summary>The difference between two solutions on the coarser one's grid, in their worst frame and variable.</summary>
    public static ErrorNorms Difference(Solution coarse, Solution fine)
    {
        int factor = (fine.Problem.Domain.Cells / coarse.Problem.Domain.Cells) ?? 1;
        return ErrorNorms.Worst(
            coarse
                .Frames.Zip(fine.Frames)
                .SelectMany(pair => ErrorNorms.Between(pair.First, fine.Coarsened(pair.Second, factor)))
        );
    }
}
