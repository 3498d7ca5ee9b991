using System.Runtime.CompilerServices;

namespace Shockline;

/// <summary>Evaluates formulas one point at a time, with no compilation. An instance serves one thread.</summary>
internal sealed class Tape
{
    private readonly Instruction[] _code;
    private readonly int[] _targets;
    private readonly int[] _results;
    private readonly int[] _parameters;
    private readonly double[] _registers;

    /// <param name="roots">What to evaluate.</param>
    /// <param name="parameters">The variables, in the order that <see cref="Run"/> takes their values.</param>
    public Tape(IReadOnlyList<Formula> roots, params Formula[] parameters)
    {
        var listing = new Listing([.. parameters, .. roots]);
        _parameters = listing.Results[..parameters.Length];
        _results = listing.Results[parameters.Length..];
        _registers = new double[listing.Lines.Count];
        var targets = new List<int>();
        for (int k = 0; k < _registers.Length; k++)
        {
            Instruction line = listing.Lines[k];
            if (line.Op == Op.Constant)
                _registers[k] = line.Value;
            else if (line.Op != Op.Leaf || line.Source is IInput)
                targets.Add(k);
            else if (Array.IndexOf(_parameters, k) < 0)
                throw new InvalidOperationException($"The formula uses '{line.Source}', which has no value here.");
        }

        _targets = [.. targets];
        _code = new Instruction[_targets.Length];
        for (int k = 0; k < _code.Length; k++)
            _code[k] = listing.Lines[_targets[k]];
    }

    /// <summary>A root's value in the last run.</summary>
    public double this[int root] => _registers[_results[root]];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Apply(Op op, double a, double b) => op switch
    {
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Negate => -a,
        Op.Abs => Math.Abs(a),
        Op.Sqrt => Math.Sqrt(a),
        Op.Floor => Math.Floor(a),
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        Op.Power => Math.Pow(a, b),
        Op.Less => a < b ? 1 : 0,
        Op.LessOrEqual => a <= b ? 1 : 0,
        Op.Equal => a == b ? 1 : 0,
        Op.And => a * b,
        Op.Or => Math.Max(a, b),
        _ => 1 - a,
    };

    /// <summary>Runs, and returns the first root.</summary>
    public double At(params ReadOnlySpan<double> arguments)
    {
        Run(arguments);
        return this[0];
    }

    public void Run(params ReadOnlySpan<double> arguments)
    {
        double[] r = _registers;
        for (int k = 0; k < arguments.Length; k++)
            r[_parameters[k]] = arguments[k];
        for (int k = 0; k < _code.Length; k++)
        {
            Instruction line = _code[k];
            r[_targets[k]] = line.Op switch
            {
                Op.Leaf => Unsafe.As<IInput>(line.Source!).Read(line.Offset),
                Op.Call => Unsafe.As<UnaryFunction>(line.Source!).Evaluate(r[line.A]),
                Op.Select => r[r[line.A] != 0 ? line.B : line.C],
                _ => Apply(line.Op, r[line.A], r[Math.Max(line.B, 0)]),
            };
        }
    }
}
