namespace Shockline;

/// <summary>Turns a grid's conserved state into frames of the variables that users name.</summary>
internal sealed class FrameMaker
{
    private readonly Equation _equation;
    private readonly Grid _grid;
    private readonly Tape? _toPrimitive;
    private readonly PointSampler? _sampler;
    private readonly Profile? _initial;
    private readonly double[] _positions;
    private readonly bool _reuse;
    private double[][]? _values;

    public FrameMaker(Problem problem, Grid grid, int order, bool reuse)
    {
        (_equation, _grid, _reuse) = (problem.Equation, grid, reuse);
        _toPrimitive = _equation.Transforms ? new Tape(_equation.ToPrimitive([.. _equation.Symbols]), _equation.Symbols) : null;
        _positions = problem.Points?.ToArray() ?? grid.Positions();
        _sampler = problem.Points is null ? null : new PointSampler(problem, grid, order);
        _initial = problem.Points is null ? null : new Profile(problem.InitialState, problem.Domain);
    }

    public Frame Make(Field state, double time)
    {
        if (!_reuse || _values is null)
            _values = [.. _equation.Variables.Select(_ => new double[_positions.Length])];
        if (_initial is not null && time == 0)
            return Initial(_initial, _values);
        double[][]? doubts = _sampler is null ? null : [.. _values.Select(_ => new double[_positions.Length])];
        for (int v = 0; v < _values.Length; v++)
        {
            if (_sampler is null)
                state[v].CopyTo(_values[v]);
            else
                _sampler.Sample(state[v], v, time, _positions, _values[v], doubts![v]);
        }

        for (int k = 0; _toPrimitive is not null && k < _positions.Length; k++)
            Convert(state, k, doubts);
        return new Frame(time, _positions, _equation.Variables, _values)
        {
            Doubts = doubts,
            GridStep = doubts is null ? null : state.Columns.Max(column => Grid.LargestStep(column.Values).Size),
        };
    }

    // Point values of the initial data need no interpolation.
    private Frame Initial(Profile initial, double[][] values)
    {
        Span<double> w = stackalloc double[values.Length];
        for (int k = 0; k < _positions.Length; k++)
        {
            initial.At(_positions[k], w);
            for (int v = 0; v < w.Length; v++)
                values[v][k] = w[v];
        }

        return new Frame(0, _positions, _equation.Variables, values);
    }

    private void Convert(Field state, int k, double[][]? doubts)
    {
        Span<double> q = stackalloc double[_equation.Count];
        for (int v = 0; v < q.Length; v++)
            q[v] = _values![v][k];
        _toPrimitive!.Run(q);

        // Next to a vacuum or a shore, interpolation can leave the physical states; the nearest row has not.
        if (_sampler is not null && !(_toPrimitive[0] > 0 && (_equation is not Euler || _toPrimitive[2] > 0)))
        {
            for (int v = 0; v < q.Length; v++)
                q[v] = state[v][_grid.Nearest(_positions[k])];
            _toPrimitive.Run(q);
        }

        for (int v = 0; v < q.Length; v++)
            _values![v][k] = _toPrimitive[v];
        if (doubts is null)
            return;
        for (int v = 0; v < q.Length; v++)
            q[v] += doubts[v][k];
        _toPrimitive.Run(q);
        for (int v = 0; v < q.Length; v++)
            doubts[v][k] = Math.Abs(_toPrimitive[v] - _values![v][k]);
    }
}
