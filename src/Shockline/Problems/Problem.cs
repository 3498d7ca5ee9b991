namespace Shockline;

/// <summary>An equation with its domain, data and time span: everything but the method.</summary>
public sealed record Problem
{
    /// <summary>What is solved.</summary>
    public required Equation Equation { get; init; }

    /// <summary>Where it is solved.</summary>
    public required Domain Domain { get; init; }

    /// <summary>A formula of x for each of the equation's variables.</summary>
    public required IReadOnlyList<Formula> Initial { get; init; }

    /// <summary>What holds at the left end.</summary>
    public required Boundary Left { get; init; }

    /// <summary>What holds at the right end.</summary>
    public required Boundary Right { get; init; }

    /// <summary>How long it runs, in what steps, and when frames are saved.</summary>
    public required Timing Time { get; init; }

    /// <summary>Positions at which to report point values, in ascending order. Without them, frames hold the grid's own values.</summary>
    public IReadOnlyList<double>? Points { get; init; }

    /// <summary>The solution, if you know it: a formula of x and t for each variable. It is used only to measure errors.</summary>
    public IReadOnlyList<Formula>? Exact { get; init; }

    internal bool IsPeriodic => Left == Boundary.Periodic;

    internal Vec InitialState => Vec.Of(Initial.Count, v => Formula.Number(Initial[v]).Replace(Formula.T, 0));

    /// <summary>The left and right ends, or none if they join.</summary>
    internal End[] Ends => IsPeriodic ? [] : [new End(this, isLeft: true), new End(this, isLeft: false)];
}

/// <summary>An interval, divided into equal cells.</summary>
/// <param name="From">The left end.</param>
/// <param name="To">The right end.</param>
/// <param name="Cells">The number of cells. It may be left out when solving to an accuracy, or exactly at points.</param>
public sealed record Domain(double From, double To, int? Cells = null)
{
    internal double Length => To - From;
}

/// <summary>The time span of a run. Give at most one of <see cref="Step"/>, <see cref="Cfl"/> and <see cref="Tolerance"/>.</summary>
/// <param name="End">The run goes from 0 to this time.</param>
public sealed record Timing(double End)
{
    /// <summary>A fixed step.</summary>
    public double? Step { get; init; }

    /// <summary>The Courant number of each step.</summary>
    public double? Cfl { get; init; }

    /// <summary>The error allowed in each step, relative to the size of each variable.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Saves a frame after each of this many equal intervals. The default is 10.</summary>
    public int? Outputs { get; init; }

    /// <summary>Saves a frame at each of these times, and at 0 and the end.</summary>
    public IReadOnlyList<double>? OutputTimes { get; init; }

    /// <summary>How many times finer than the first of a study this run is. Automatic steps and tolerances shrink to match.</summary>
    internal double Finer { get; init; } = 1;

    /// <summary>Whether frames fall on whole steps, because the step is fixed and no times were asked for.</summary>
    internal bool FramesFollowSteps => Step is not null && Outputs is null && OutputTimes is null;

    /// <summary>The times of all frames, from 0 to the end.</summary>
    internal double[] FrameTimes()
    {
        const int DefaultOutputs = 10;
        if (OutputTimes is not null)
            return [0, .. OutputTimes.Where(t => t > 0 && t < End * (1 - 1e-14)), End];
        if (!FramesFollowSteps)
            return Roots.Spaced(0, End, Outputs ?? DefaultOutputs);
        double steps = Math.Max(1, Math.Ceiling(End / Step!.Value * (1 - 1e-13) - 1e-9));
        return [.. Roots.Spaced(0, steps, DefaultOutputs).Select(step => Math.Round(step)).Distinct().SkipLast(1).Select(step => step * Step.Value), End];
    }
}
