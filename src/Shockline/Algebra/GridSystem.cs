namespace Shockline;

/// <summary>Equations on the grid. Their Jacobian is the symbolic derivative of their rows, computed in the same pass.</summary>
internal sealed class GridSystem : INonlinearSystem, IBandedRows
{
    private readonly Column[] _block;
    private readonly GridProgram _rows,
        _move;
    private readonly Field _correction;
    private readonly ILinearSolver _linear;
    private readonly Knob _fraction = new();

    /// <param name="layout">The grid.</param>
    /// <param name="unknown">The first guess, and then the solution.</param>
    /// <param name="residual">The rows of F.</param>
    /// <param name="matrixIsExact">False when the rows hold frozen factors, so that even a constant matrix needs iteration.</param>
    public GridSystem(Layout layout, Field unknown, Func<Site, Stencil> residual, bool matrixIsExact)
    {
        (Count, Periodic, Variables) = (layout.Count, layout.Periodic, unknown.Variables);
        Trace equations = Trace.Of(layout, site =>
        {
            Stencil rows = residual(site);
            return i => new Row(rows(i));
        });
        Band = equations
            .Edges.Select((row, k) => Trace.Reach(row.Values, unknown.Columns, equations.EdgeIndices[k]))
            .Append(Trace.Reach(equations.Interior.Values, unknown.Columns))
            .Append(1)
            .Max();

        StencilDerivative[] by = Array.ConvertAll(unknown.Columns, column => new StencilDerivative(column));
        Trace linearised = equations.Select(
            (row, i) =>
                new Row(
                    [
                        .. row.Values,
                        .. row.Values.SelectMany(f =>
                            by.SelectMany(d => Enumerable.Range(i - Band, 2 * Band + 1).Select(j => d.Of(f, j)))
                        ),
                    ],
                    [],
                    [row.Values.Select(Formula.Square).Aggregate((a, b) => a + b)]
                )
        );
        IsLinear =
            matrixIsExact && !linearised.Edges.Append(linearised.Interior).Any(row => Reads(row.Values.Skip(Variables), unknown));

        _block = [.. linearised.Interior.Values.Select(_ => new Column(BlockRunner.MostRows))];
        _rows = new GridProgram(linearised, _block);
        _linear = Variables == 1 && Band == 1 ? new TridiagonalSolver(this) : new BandedSolver(this);
        _correction = new Field(Variables, Count);
        _move = new GridProgram(layout, unknown, site => i =>
            {
                // The linear system is J δ = F, so the correction is −δ.
                Vec change = site.Read(_correction)(i),
                    moved = (site.Read(unknown)(i) - _fraction * change).Map(Denormals.Flush);
                return new Row(moved, [], [change.Dot(change), moved.Dot(moved)]);
            });
    }

    public int Count { get; }

    public int Variables { get; }

    public int Band { get; }

    public bool Periodic { get; }

    public bool IsLinear { get; }

    public double CorrectionNorm => Math.Sqrt(_move.Sums[0]);

    public double StateNorm => Math.Sqrt(_move.Sums[1]);

    public double Linearise()
    {
        _linear.Assemble();
        return Math.Sqrt(_rows.Sums[0]);
    }

    public void FindCorrection() => _linear.Solve(_correction);

    public void Move(double fraction)
    {
        _fraction.Value = fraction;
        _move.Run();
    }

    public void Begin() => _rows.Begin();

    public void Compute(int from, int to) => _rows.RunRows(from, to);

    public Column Right(int equation) => _block[equation];

    public Column Entry(int equation, int variable, int offset) =>
        _block[Variables + (equation * Variables + variable) * (2 * Band + 1) + Band + offset];

    // A limiter's matrix depends on the unknowns through its conditions alone, which count too.
    private static bool Reads(IEnumerable<Formula> formulas, Field field) =>
        Formula
            .Nodes(formulas)
            .Select(node => node.Source)
            .Distinct()
            .Any(source => source is Kept kept ? Reads([kept.Body], field) : source is Column column && field.Columns.Contains(column));
}
