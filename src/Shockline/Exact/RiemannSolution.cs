namespace Shockline;

/// <summary>Two constant primitive states that meet at a point.</summary>
internal sealed record Jump(double X, double[] Left, double[] Right);

/// <summary>The solution of a Riemann problem, which depends only on ξ = (x − x₀)/t.</summary>
internal abstract class RiemannSolution : ExactSolution
{
    private readonly Tape _integral;

    protected RiemannSolution(Problem problem, Jump jump)
        : base(problem)
    {
        Jump = jump;
        Equation equation = problem.Equation;
        Vec w = [.. equation.Symbols],
            q = equation.ToConserved(w);

        // For a self-similar solution of a conservation law, ξq − f is an integral of q over ξ, shocks included.
        _integral = new Tape(
            [.. Formula.X * q - equation.Flux(w, new Place(0, 0)), .. q],
            [.. equation.Symbols, Formula.X]
        );
    }

    public override string Name => "Riemann solution";

    protected Jump Jump { get; }

    public override void At(double x, double t, Span<double> w) => Sample((x - Jump.X) / t).CopyTo(w);

    protected abstract double[] Sample(double speed);

    protected override void Average(double from, double to, double t, Span<double> q)
    {
        double a = (from - Jump.X) / t,
            b = (to - Jump.X) / t;
        double[] left = Sample(a),
            right = Sample(b);
        _integral.Run([.. left, a]);
        bool isConstant =
            left.SequenceEqual(right) && !(left.SequenceEqual(Jump.Left) && right.SequenceEqual(Jump.Right));
        for (int v = 0; v < q.Length; v++)
            q[v] = _integral[isConstant ? q.Length + v : v];
        _integral.Run([.. right, b]);
        for (int v = 0; v < q.Length && !isConstant; v++)
            q[v] = (_integral[v] - q[v]) / (b - a);
    }
}
