namespace Shockline;

/// <summary>A block-banded system that is computed a block of rows at a time, so that it never leaves the cache.</summary>
internal interface IBandedRows
{
    int Count { get; }

    int Variables { get; }

    /// <summary>How many grid rows away an equation reaches.</summary>
    int Band { get; }

    bool Periodic { get; }

    /// <summary>Starts a sweep over the rows.</summary>
    void Begin();

    /// <summary>Computes at most <see cref="BlockRunner.MostRows"/> rows into the start of the columns below.</summary>
    void Compute(int from, int to);

    Column Right(int equation);

    Column Entry(int equation, int variable, int offset);
}

/// <summary>
/// Factors a matrix once, and solves it for any number of right sides. The rows' own right side comes in with the
/// matrix, while each block is in the cache. A singular matrix leaves values that are not finite.
/// </summary>
internal interface ILinearSolver
{
    /// <summary>Sweeps over the rows. A line search needs no more than this.</summary>
    void Assemble();

    /// <summary>Factors the matrix last assembled.</summary>
    void Factor();

    /// <summary>Solves for the rows' own right side. It comes once after <see cref="Factor"/>, and before any other.</summary>
    void Solve(Field solution);

    /// <summary>Turns another right side into its solution, with the same factors.</summary>
    void SolveAgain(Field values);
}
