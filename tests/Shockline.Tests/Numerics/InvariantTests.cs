namespace Shockline.Tests;

public class InvariantTests
{
    public static TheoryData<string> Conservative =>
        [
            "upwind",
            "muscl",
            "muscl-hancock",
            "weno5",
            "muscl,rk4,rusanov",
            "upwind,backward-euler",
            "muscl,imex",
            "central",
            "central,crank-nicolson",
            "central,esdirk,tolerance=1e-13",
            "galerkin",
            "galerkin,backward-euler",
            "galerkin,lumped,rk4",
            "lax-friedrichs",
            "lax-wendroff",
            "maccormack",
            "beam-warming",
        ];

    [Theory]
    [MemberData(nameof(Conservative))]
    public void The_total_changes_only_by_what_comes_in(string method)
    {
        bool isInviscid = method.StartsWith("lax", StringComparison.Ordinal);
        Equation equation = isInviscid ? Equation.Burgers() : Equation.Burgers(0.01).WithSource("u", "x*t - 0.2*u");
        Problem problem = Periodic(equation, 61, 0.2, "0.6 + 0.3*sin(2*pi*x)");
        AssertBalanced(problem.Solve(method), 1e-11);
        AssertBalanced(
            (problem with { Left = Boundary.Dirichlet("0.6 + t"), Right = Boundary.Outflow }).Solve(method),
            1e-11
        );
        AssertBalanced(
            (problem with { Left = Boundary.Neumann("0.1*u"), Right = Boundary.Flux("0.3*u") }).Solve(method),
            1e-11
        );
    }

    [Theory]
    [MemberData(nameof(Conservative))]
    public void A_given_flux_is_exactly_what_enters(string method)
    {
        Equation equation = Equation.Burgers(method.StartsWith("lax", StringComparison.Ordinal) ? 0 : 0.02);
        Balance balance = (Between(Boundary.Flux(0.2), equation, 50, 0.25, 0.6) with { Right = Boundary.Flux(0.18) })
            .Solve(method)
            .Balances[0];
        Assert.Equal(0.6 + 0.25 * 0.02, balance.Final, 1e-12);
        Assert.Equal(0.25 * 0.02, balance.Inflow, 1e-13);
    }

    [Theory]
    [InlineData("tg2")]
    [InlineData("tg3")]
    public void Taylor_Galerkin_balances_too(string method) =>
        AssertBalanced(
            (
                Between(Boundary.Outflow, Equation.Advection(1), 50, 0.9, Jump(1, 0)) with
                {
                    Left = Boundary.Dirichlet("cos(3*t)"),
                }
            ).Solve(method)
        );

    [Fact]
    public void The_convective_form_warns_and_its_balance_shows_the_loss()
    {
        Solution solution = (
            Between(Boundary.Outflow, Equation.Custom(["u"], ["u^3/3"], [0.003]), 50, 0.05, Jump(1, 0)) with
            {
                Left = Boundary.Dirichlet(1),
            }
        ).Solve("central,convective");
        Assert.Contains(solution.Warnings, warning => warning.Contains("wrong speed"));
        Assert.InRange(Math.Abs(solution.Balances[0].Residual), 1e-4, 1);
    }

    [Theory]
    [InlineData("default")]
    [InlineData("upwind")]
    [InlineData("upwind,backward-euler,max_iterations=500")]
    [InlineData("muscl-hancock,superbee")]
    [InlineData("muscl-hancock,van-leer,rusanov")]
    [InlineData("muscl,minmod")]
    [InlineData("muscl,superbee,ssprk3")]
    [InlineData("muscl,mc,hll")]
    public void Limited_schemes_make_no_new_extrema(string method) => ForSeeds(12, random =>
        {
            Equation equation = random.Next(4) switch
            {
                0 => Equation.Advection(random.Next(-1.0, 1)),
                1 => Equation.Custom(["u"], ["u^3 - u/2"]),
                2 => Equation.Burgers(0.002),
                _ => Equation.Burgers(),
            };
            Boundary ends = random.Next(3) switch
            {
                0 => Boundary.Periodic,
                1 => Boundary.Outflow,
                _ => Boundary.Dirichlet(random.Next(-1.0, 1)),
            };
            Problem problem = Between(ends, equation, random.Next(40, 120), 0.4, random.Pieces(-1, 1)) with
            {
                Time = new Timing(0.4) { Outputs = 7 },
            };
            DataRange data = new ProblemAnalysis(problem).Range;
            AssertWithin(
                problem.Solve(method).Frames.SelectMany(frame => frame["u"]),
                data.Low[0] - 1e-10,
                data.High[0] + 1e-10
            );
        });

    [Theory]
    [InlineData("upwind,backward-euler")]
    [InlineData("muscl,roe")]
    [InlineData("muscl-hancock")]
    [InlineData("weno5")]
    [InlineData("central,crank-nicolson")]
    [InlineData("galerkin")]
    [InlineData("beam-warming,damping=0.1")]
    public void A_mirrored_problem_has_the_mirrored_solution(string method)
    {
        Formula u = "0.4*sin(7*x) + x - 0.3";
        Problem problem = Between(Boundary.Neumann(0.3), Equation.Burgers(0.01), 75, 0.3, u).WithStep(0.001) with
        {
            Left = Boundary.Dirichlet("0.5*t - 0.3"),
        };
        Problem mirrored = problem with
        {
            Initial = [-u.Replace(Formula.X, 1 - Formula.X)],
            Left = Boundary.Neumann(0.3),
            Right = Boundary.Dirichlet("0.3 - 0.5*t"),
        };
        Assert.InRange(
            Distance(
                problem.Solve(method).Last(),
                [.. mirrored.Solve(method).Last().Reverse().Select(value => -value)]
            ),
            0,
            1e-11
        );
    }

    [Theory]
    [InlineData("default")]
    [InlineData("weno5")]
    [InlineData("central,esdirk")]
    [InlineData("upwind,backward-euler")]
    public void Units_do_not_matter(string method)
    {
        double[] InUnits(double length, double speed) =>
            [
                .. (
                    Periodic(
                        Equation.Burgers(0.003 * length * speed),
                        64,
                        0.3 * length / speed,
                        speed * Formula.Apply("sin", 2 * Math.PI / length * Formula.X + 1)
                    ) with
                    {
                        Domain = new Domain(0, length, 64),
                    }
                )
                    .Solve(method)
                    .Last()
                    .Select(u => u / speed),
            ];
        Assert.InRange(Distance(InUnits(1, 1), InUnits(1e6, 1e-25)), 0, 1e-9);
        Assert.InRange(Distance(InUnits(1, 1), InUnits(1e-9, 3e24)), 0, 1e-9);
    }

    [Fact]
    public void A_jump_or_a_spike_inside_a_cell_is_averaged_exactly()
    {
        double Mass(Formula initial) => Periodic(Equation.Advection(0), 7, 1, initial).Solve().Balances[0].Initial;
        Assert.Equal(0.123456, Mass("if(x < 0.123456, 1, 0)"), 1e-15);
        Assert.Equal(2, Mass("if(abs(x - 0.3141) < 1e-7, 1e7, 0)"), 1e-8);
        Assert.Equal(0.3 * 2 - 1, Mass("tanh((0.3 - x)/1e-7)"), 1e-10);
        Assert.Equal(0.946083070367183, Mass("sin(x)/x"), 1e-14);
    }
}
