#nullable enable
namespace Shockline.Benchmarks;

/// <summary>One random problem solved to an accuracy, and how its claim compares with the exact solution.</summary>
internal sealed record Trial(string Family, Accuracy Target, bool Claimed, double Estimate, double TrueError, int Cells)
{
    public bool IsFalseClaim => Claimed && TrueError > Target.Error;
}

/// <summary>Random problems with known solutions. Each depends only on its index.</summary>
internal static class AccuracyStudy
{
    public static readonly string[] Families = ["smooth", "thin-layered", "shocked"];

    public static Trial Run(int index, double budgetSeconds)
    {
        var random = new RandomStream(2026, index, "accuracy study");
        string family = Families[index % Families.Length];
        var (problem, target) = family switch
        {
            "smooth" => Smooth(random),
            "thin-layered" => ThinLayered(random),
            _ => Shocked(random),
        };
        Solution solution;
        bool claimed = true;
        try
        {
            solution = (target with { MaxSeconds = budgetSeconds }).Solve(
                problem,
                options: new SolveOptions { Threads = 1 }
            );
        }
        catch (SolveFailedException failure)
        {
            (solution, claimed) = (failure.Partial, false);
        }

        Reference exact = Reference.Of(problem, out string whyNot)
            ?? throw new InvalidOperationException($"problem {index}: {whyNot}");
        double error = solution
            .Frames.SelectMany(frame => ErrorNorms.Between(frame, exact.Like(solution, frame, new SolveOptions())))
            .Max(target.Of);
        return new Trial(
            family,
            target,
            claimed,
            solution.Estimate?.Error ?? double.NaN,
            error,
            solution.Problem.Domain.Cells!.Value
        );
    }

    public static double MedianRatio(IEnumerable<Trial> trials)
    {
        double[] ratios =
        [
            .. trials.Where(trial => trial.Claimed).Select(trial => trial.Estimate / trial.TrueError).Order(),
        ];
        return ratios[ratios.Length / 2];
    }

    private static (Problem, Accuracy) Smooth(RandomStream random)
    {
        Equation equation = random.Integer(0, 3) switch
        {
            0 => Equation.Advection(Between(random, -2, 2)),
            1 => Equation.Advection(Between(random, -2, 2), Magnitude(random, 1e-3, 0.1)),
            2 => Equation.Burgers(Magnitude(random, 0.02, 0.5)),
            _ => Equation.Burgers(),
        };

        // Inviscid Burgers stops before its waves can break.
        double end = equation is { Kind: "burgers", Diffusions.IsZero: true }
            ? Between(random, 0.01, 0.04)
            : Between(random, 0.1, 0.6);
        return (
            Reported(random, Waves(random, equation, end)),
            new Accuracy(Magnitude(random, 1e-9, 1e-4), AnyNorm(random))
        );
    }

    private static (Problem, Accuracy) ThinLayered(RandomStream random)
    {
        Problem problem = Waves(random, Equation.Burgers(Magnitude(random, 5e-4, 5e-3)), Between(random, 0.3, 0.8));
        if (random.Uniform() < 0.4)
            problem = problem with
            {
                Initial = [Between(random, 0.5, 1) * Formula.Apply("sin", random.Integer(1, 2) * Math.PI * Formula.X)],
                Left = Boundary.Dirichlet(0),
                Right = Boundary.Dirichlet(0),
            };
        return (Reported(random, problem), new Accuracy(Magnitude(random, 1e-6, 1e-3), AnyNorm(random)));
    }

    private static (Problem, Accuracy) Shocked(RandomStream random)
    {
        double x = Between(random, 0.45, 0.55);
        Formula Jump(double low, double high) =>
            Formula.If(Formula.X < x, Between(random, low, high), Between(random, low, high));
        Problem Riemann(Equation equation, double end, params Formula[] initial) =>
            Unit(equation, end, Boundary.Outflow, initial);
        Problem problem = random.Integer(0, 4) switch
        {
            0 => Waves(random, Equation.Burgers(), Between(random, 0.3, 0.8)),
            1 => Unit(
                Equation.Burgers(),
                Between(random, 0.1, 0.5),
                Boundary.Periodic,
                RandomField.Piecewise(4).Draw(new Domain(0, 1), random.Integer(0, 1 << 30), 0)
            ),
            2 => Riemann(Equation.Euler(), 0.08, Jump(0.3, 1), Jump(-0.5, 0.5), Jump(0.2, 1)),
            3 => Riemann(Equation.ShallowWater(1), 0.15, Jump(0.2, 2), Jump(-0.5, 0.5)),
            _ => Riemann(Equation.Custom(["u"], ["u^2/(u^2 + 0.5*(1 - u)^2)"]), 0.2, Jump(0, 1)),
        };
        return random.Uniform() < 0.3
            ? (problem with { Points = Points(random, 5) }, new Accuracy(Magnitude(random, 1e-4, 1e-2)))
            : (problem, new Accuracy(Magnitude(random, 3e-4, 1e-2), Norm.Mean));
    }

    private static Problem Waves(RandomStream random, Equation equation, double end) =>
        Unit(
            equation,
            end,
            Boundary.Periodic,
            Between(random, -0.3, 0.3) + RandomField.Sines(2, 3).Draw(new Domain(0, 1), random.Integer(0, 1 << 30), 0)
        );

    private static Problem Unit(Equation equation, double end, Boundary ends, params Formula[] initial) =>
        new()
        {
            Equation = equation,
            Domain = new Domain(0, 1),
            Initial = initial,
            Left = ends,
            Right = ends,
            Time = new Timing(end) { Outputs = 2 },
        };

    private static Problem Reported(RandomStream random, Problem problem) =>
        random.Uniform() < 0.5 ? problem : problem with { Points = Points(random, (int)random.Integer(1, 40)) };

    private static double[] Points(RandomStream random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Uniform()).Order()];

    private static Norm AnyNorm(RandomStream random) => random.Uniform() < 0.7 ? Norm.Max : Norm.Mean;

    private static double Between(RandomStream random, double low, double high) =>
        Distribution.Uniform(low, high).Draw(random);

    private static double Magnitude(RandomStream random, double low, double high) =>
        Distribution.LogUniform(low, high).Draw(random);
}
