using System.Runtime.CompilerServices;

namespace Shockline;

/// <summary>Solves any block-banded or cyclic system, with pivoting.</summary>
internal sealed class BandedSolver(IBandedRows rows) : ILinearSolver
{
    private readonly int _count = rows.Count,
        _variables = rows.Variables;
    private readonly bool _periodic = rows.Periodic;
    private readonly BandMatrix _matrix = new(
        rows.Count * rows.Variables,
        rows.Variables * ((rows.Periodic ? 2 : 1) * rows.Band + 1) - 1
    );
    private readonly double[] _right = new double[rows.Count * rows.Variables];

    public void Assemble()
    {
        _matrix.Clear();
        rows.Begin();
        for (int from = 0; from < _count; from += BlockRunner.MostRows)
        {
            int count = Math.Min(BlockRunner.MostRows, _count - from);
            rows.Compute(from, from + count);
            for (int equation = 0; equation < _variables; equation++)
                Copy(equation, from, count);
        }
    }

    public void Factor() => _matrix.Factor(_right);

    public void Solve(Field solution)
    {
        _matrix.SubstituteBack(_right);
        CopyTo(solution);
    }

    public void SolveAgain(Field values)
    {
        for (int v = 0; v < _variables; v++)
        {
            Span<double> right = values[v];
            for (int i = 0; i < right.Length; i++)
                _right[Place(i, v)] = right[i];
        }

        _matrix.Solve(_right);
        CopyTo(values);
    }

    private void CopyTo(Field solution)
    {
        for (int v = 0; v < _variables; v++)
        {
            Span<double> values = solution[v];
            for (int i = 0; i < values.Length; i++)
                values[i] = _right[Place(i, v)];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(int equation, int from, int count)
    {
        Span<double> right = rows.Right(equation).Values;
        for (int k = 0; k < count; k++)
            _right[Place(from + k, equation)] = right[k];
        for (int variable = 0; variable < _variables; variable++)
        {
            for (int offset = -rows.Band; offset <= rows.Band; offset++)
            {
                Span<double> entries = rows.Entry(equation, variable, offset).Values;
                for (int k = 0; k < count; k++)
                {
                    int column = from + k + offset;
                    if ((uint)column < (uint)_count)
                        _matrix[Place(from + k, equation), Place(column, variable)] += entries[k];
                    else if (_periodic)
                        _matrix[Place(from + k, equation), Place(Wrap(column), variable)] += entries[k];
                }
            }
        }
    }

    private int Wrap(int row) => (row % _count + _count) % _count;

    private int Place(int row, int variable) =>
        (_periodic ? BandMatrix.Fold(row, _count) : row) * _variables + variable;
}
