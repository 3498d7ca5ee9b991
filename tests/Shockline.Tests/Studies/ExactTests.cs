namespace Shockline.Tests;

public class ExactTests
{
    private static double[] At(Problem problem, params double[] points) =>
        (problem with { Points = points }).Solve("exact").Last();

    private static string Refusal(Problem problem) =>
        Assert.Throws<InvalidProblemException>(() => problem.Solve("exact")).Message;

    [Fact]
    public void The_steepest_slope_is_that_of_Basdevant_and_others()
    {
        Problem problem = Between(
            Boundary.Dirichlet(0),
            Equation.Burgers(0.01 / Math.PI),
            10,
            1.6037 / Math.PI,
            "-sin(pi*x)"
        ) with
        {
            Domain = new Domain(-1, 1),
        };
        Assert.Equal(-152.00516, At(problem, 1e-7)[0] / 1e-7, 1e-5);
    }

    [Fact]
    public void Cole_Hopf_gives_the_tabulated_values() =>
        Assert.InRange(
            Distance(
                At(Between(Boundary.Dirichlet(0), Equation.Burgers(1), 10, 0.1, "sin(pi*x)"), 0.1, 0.5, 0.9),
                [0.10954, 0.37158, 0.12069]
            ),
            0,
            5e-6
        );

    [Theory]
    [InlineData(10)]
    [InlineData(0.1)]
    [InlineData(1e-3)]
    [InlineData(1e-5)]
    public void Cole_Hopf_matches_closed_forms_to_ten_digits(double nu)
    {
        var values = new Dictionary<string, double> { ["nu"] = nu };
        Formula decaying = Formula.Parse(
            "4*pi*nu*exp(-4*pi^2*nu*t)*sin(2*pi*x)/(1.1 + exp(-4*pi^2*nu*t)*cos(2*pi*x))",
            values
        );
        Formula travelling = Formula.Parse("0.3 - 0.7*tanh(0.35*(x - 0.3*t)/nu)", values);
        double end = Math.Min(0.5, 0.01 / nu),
            reach = 100 * nu + 1;
        double[] x = Roots.Spaced(0, 1, 16),
            front = [.. x.Select(s => 0.3 * end + 20 * nu * (s - 0.5))];
        Assert.InRange(
            Distance(
                At(Periodic(Equation.Burgers(nu), 10, end, decaying), x),
                [.. x.Select(s => decaying.Evaluate(s, end))]
            ),
            0,
            1e-10
        );
        Problem open = Between(Boundary.Outflow, Equation.Burgers(nu), 10, end, travelling) with
        {
            Domain = new Domain(-reach, reach),
        };
        Assert.InRange(Distance(At(open, front), [.. front.Select(s => travelling.Evaluate(s, end))]), 0, 1e-10);
    }

    [Theory]
    [InlineData(1, 0, 1, 0.125, 0, 0.1, 0.30313, 0.92745, 5e-6)]
    [InlineData(1, -2, 0.4, 1, 2, 0.4, 0.00189, 0, 5e-6)]
    [InlineData(1, 0, 1000, 1, 0, 0.01, 460.894, 19.5975, 5e-4)]
    public void Star_states_are_Toros(
        double rl,
        double ul,
        double pl,
        double rr,
        double ur,
        double pr,
        double pressure,
        double velocity,
        double rounding
    )
    {
        var exact = (EulerRiemann)
            ExactSolutions.Find(
                new ProblemAnalysis(
                    Between(Boundary.Outflow, Equation.Euler(), 10, 0.01, Jump(rl, rr), Jump(ul, ur), Jump(pl, pr))
                )
            );
        Assert.Equal(pressure, exact.StarPressure, rounding);
        Assert.Equal(velocity, exact.StarVelocity, rounding);
    }

    [Fact]
    public void Inviscid_Burgers_follows_characteristics_and_then_Rankine_Hugoniot()
    {
        Problem smooth = Periodic(Equation.Burgers(), 10, 0.15, "0.5 + sin(2*pi*x)");
        double[] x = Roots.Spaced(0, 1, 50);
        Assert.All(At(smooth, x), (u, i) => Assert.Equal(0.5 + Math.Sin(2 * Math.PI * (x[i] - 0.15 * u)), u, 1e-12));

        // The fan catches the shock at t = 0.2, and the triangle then keeps its area.
        double shock = 0.1 + Math.Sqrt(2 * 0.1 * 2);
        Assert.InRange(
            Distance(
                At(
                    Between(Boundary.Outflow, Equation.Burgers(), 10, 2, "0.1 < x < 0.2"),
                    0.05,
                    0.3,
                    shock - 1e-9,
                    shock + 1e-9
                ),
                [0, 0.1, (shock - 0.1) / 2, 0]
            ),
            0,
            1e-9
        );
    }

    [Fact]
    public void Advection_carries_inflow_and_diffusion_spreads_a_box()
    {
        Assert.InRange(
            Distance(
                At(Between(Boundary.Dirichlet("t^2"), Equation.Advection(-2), 10, 0.25, "x"), 0.2, 0.9),
                [0.7, 0.04]
            ),
            0,
            1e-15
        );
        Formula spread = "(erf((x - 0.4 - 0.1)/sqrt(4e-4)) - erf((x - 0.5 - 0.1)/sqrt(4e-4)))/2";
        double[] x = Roots.Spaced(0.4, 0.7, 12);
        Assert.InRange(
            Distance(
                At(Between(Boundary.Outflow, Equation.Advection(1, 0.001), 10, 0.1, "0.4 < x < 0.5"), x),
                [.. x.Select(s => spread.Evaluate(s))]
            ),
            0,
            1e-13
        );
    }

    [Fact]
    public void A_dry_bed_gives_Ritters_solution() =>
        Assert.InRange(
            Distance(
                At(Between(Boundary.Outflow, Equation.ShallowWater(1), 10, 0.2, Jump(1, 0), 0), 0.2, 0.5, 0.7, 0.95),
                [1, 4.0 / 9, 1.0 / 9, 0]
            ),
            0,
            1e-14
        );

    [Fact]
    public void Averages_are_the_means_of_the_point_values() => ForSeeds(16, random =>
        {
            Formula Any(double low, double high) => Jump(random.Next(low, high), random.Next(low, high));
            Problem problem = random.Next(6) switch
            {
                0 => Periodic(Equation.Burgers(), 5, 0.4, random.Pieces(-1, 1)),
                1 => Periodic(Equation.Custom(["u"], ["u*(1 - u)"], [0.003]), 5, 0.4, random.Pieces(0, 1)),
                2 => Periodic(Equation.Advection(-0.7, 0.01), 5, 0.4, random.Pieces(0, 1)),
                3 => Between(Boundary.Outflow, Equation.Euler(), 5, 0.02, Any(0.5, 1), Any(-9, 9), Any(0.1, 1)),
                4 => Between(Boundary.Outflow, Equation.ShallowWater(1), 5, 0.05, Any(0.1, 1), Any(-4, 4)),
                _ => Between(Boundary.Outflow, Equation.Custom(["u"], ["u^3"]), 5, 0.1, Any(-1, 1)),
            };
            double[] fine = At(problem, [.. Enumerable.Range(0, 5000).Select(k => (k + 0.5) / 5000)]),
                averages = problem.Solve("exact,averages").Last();
            Assert.InRange(
                Distance(averages, [.. fine.Chunk(1000).Select(cell => cell.Average())]),
                0,
                2e-3 * fine.Max(Math.Abs)
            );
        });

    [Fact]
    public void Schemes_converge_to_the_exact_Riemann_solutions() => ForSeeds(12, random =>
        {
            Formula Any(double low, double high) => Jump(random.Next(low, high), random.Next(low, high));
            Problem problem =
                random.Next(2) == 0
                    ? Between(
                        Boundary.Outflow,
                        Equation.Euler(random.Next(1.2, 1.7)),
                        2000,
                        0.04,
                        Any(0.3, 1),
                        Any(-5, 5),
                        Any(0.05, 1)
                    )
                    : Between(Boundary.Outflow, Equation.ShallowWater(1), 2000, 0.08, Any(0.05, 1), Any(-3, 3));
            Assert.InRange(problem.Solve().Error().Mean, 0, 6e-3);
        });

    [Fact]
    public void A_solution_of_another_problem_is_never_offered()
    {
        Assert.Contains(
            "met the right boundary",
            Refusal(Between(Boundary.Outflow, Equation.Euler(), 10, 0.3, Jump(1, 0.125), 0, Jump(1, 0.1)))
        );
        Assert.Contains(
            "met the left boundary",
            Refusal(Between(Boundary.Wall, Equation.Euler(), 10, 0.01, Jump(1, 0.125), 0.1, Jump(1, 0.1)))
        );
        Assert.Contains(
            "boundary",
            Refusal(Between(Boundary.Dirichlet(0), Equation.Advection(1, 0.001), 10, 1, "exp(-1000*(x - 0.3)^2)"))
        );
        Assert.Contains("boundary", Refusal(Between(Boundary.Wall, Equation.Burgers(), 10, 2, "0.4 < x < 0.6")));
        Assert.Contains("boundary", Refusal(Between(Boundary.Dirichlet("t"), Equation.Burgers(), 10, 1, 0)));
        Assert.Contains("boundary", Refusal(Between(Boundary.Dirichlet(1), Equation.Burgers(0.01), 10, 1, 0)));
        Assert.Contains("source", Refusal(Periodic(Equation.Burgers().WithSource("u", 1), 10, 1, 0)));
        Assert.Contains("two constant states", Refusal(Periodic(Equation.Euler(), 10, 0.01, Jump(1, 2), 0, 1)));
        Assert.Contains(
            "two constant states",
            Refusal(Between(Boundary.Outflow, Equation.Euler(), 10, 0.01, Jump(1, 2) + "abs(x - 0.2) < 1e-6", 0, 1))
        );
    }

    [Fact]
    public void Whatever_solution_is_offered_between_ends_is_the_one_that_the_scheme_approaches() =>
        ForSeeds(60, random =>
        {
            Boundary Any() =>
                random.Next(4) switch
                {
                    0 => Boundary.Outflow,
                    1 => Boundary.Wall,
                    2 => Boundary.Dirichlet(0),
                    _ => Boundary.Dirichlet(random.Next(-1.0, 1)),
                };
            Equation equation = random.Next(3) == 0 ? Equation.Advection(random.Next(-1.0, 1)) : Equation.Burgers();
            Formula initial =
                random.Next(2) == 0
                    ? random.Pieces(-1, 1)
                    : RandomField.Sines().Draw(new Domain(0, 1.3), random.Next(), 0);
            Problem problem = Between(Any(), equation, 3000, random.Next(0.1, 1), initial) with { Right = Any() };
            if (Reference.Of(problem, out _) is not null)
                Assert.InRange(problem.Solve().Error().Mean, 0, 5e-3);
        });
}
