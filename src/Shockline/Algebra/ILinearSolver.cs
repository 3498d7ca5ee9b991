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

internal interface ILinearSolver
{
    /// <summary>Sweeps over the rows.</summary>
    void Assemble();

    /// <summary>Solves the system last assembled. A singular one leaves values that are not finite.</summary>
    void Solve(Field solution);
}
