namespace Shockline.Tests;

public class SystemTests
{
    private static readonly Problem Sod = Between(
        Boundary.Outflow,
        Equation.Euler(),
        200,
        0.2,
        Jump(1, 0.125),
        0,
        Jump(1, 0.1)
    );

    [Theory]
    [InlineData("upwind,hllc", 0.012)]
    [InlineData("upwind,backward-euler", 0.025)]
    [InlineData("muscl,hll", 0.004)]
    [InlineData("muscl-hancock,rusanov", 0.004)]
    [InlineData("muscl-hancock,hllc", 0.0025)]
    [InlineData("weno5", 0.003)]
    [InlineData("weno5,hllc", 0.003)]
    public void Every_flux_solves_Sods_tube(string method, double limit) =>
        Assert.InRange(Sod.Solve(method).Error().Mean, 0, limit);

    [Fact]
    public void Roe_leaves_no_expansion_shock_at_a_sonic_point()
    {
        double[] density = (Sod with { Initial = [Jump(1, 0.125, 0.3), Jump(0.75, 0, 0.3), Jump(1, 0.1, 0.3)] })
            .Solve("upwind,roe")
            .Last()[40..72];
        Assert.InRange(density.Zip(density.Skip(1), (a, b) => a - b).Max(), 0, 0.05);
    }

    [Theory]
    [InlineData("default")]
    [InlineData("muscl-hancock,hllc")]
    [InlineData("weno5")]
    public void Riemann_problems_over_twelve_orders_of_magnitude_stay_positive_and_conservative(string method) =>
        ForSeeds(25, random =>
        {
            double Magnitude() => Math.Pow(10, random.Next(-6.0, 6));
            double[] rho = [Magnitude(), Magnitude()],
                p = [Magnitude(), Magnitude()],
                c = [.. rho.Zip(p, (r, q) => Math.Sqrt(1.4 * q / r))];
            double[] u = [c[0] * random.Next(-8.0, 8), c[1] * random.Next(-8.0, 8)];
            Boundary ends = random.Next(2) == 0 ? Boundary.Wall : Boundary.Outflow;
            Solution solution = Between(
                    ends,
                    Equation.Euler(),
                    60,
                    0.4 / (u.Max(Math.Abs) + c.Max()),
                    Jump(rho[0], rho[1]),
                    Jump(u[0], u[1]),
                    Jump(p[0], p[1])
                )
                .Solve(method);
            Assert.True(solution.Last(0).Min() > 0 && solution.Last(2).Min() > 0);
            Assert.All([solution.Balances[0], solution.Balances[2]], balance =>
                Assert.InRange(Math.Abs(balance.Residual), 0, 1e-12 * (balance.Initial + Math.Abs(balance.Inflow)))
            );
        });

    [Fact]
    public void A_gas_expands_into_a_true_vacuum() =>
        Assert.InRange(
            (Sod with { Initial = [Jump(1, 0), 0, Jump(1, 0)], Time = new Timing(0.05) }).Solve().Error().Mean,
            0,
            0.003
        );

    [Theory]
    [InlineData("default")]
    [InlineData("weno5")]
    [InlineData("upwind,crank-nicolson,tolerance=1e-13")]
    [InlineData("lax-wendroff")]
    [InlineData("maccormack")]
    [InlineData("beam-warming")]
    public void Walls_keep_mass_and_energy(string method)
    {
        Solution solution = Between(
                Boundary.Wall,
                Equation.Euler(),
                80,
                0.8,
                "1 + 0.2*cos(pi*x)",
                0,
                "1 + 0.3*cos(pi*x)"
            )
            .Solve(method);
        Assert.All([solution.Balances[0], solution.Balances[2]], balance =>
            Assert.Equal(balance.Initial, balance.Final, 1e-12)
        );
    }

    [Fact]
    public void A_supersonic_inflow_fills_the_tube()
    {
        Solution solution = (
            Between(Boundary.Outflow, Equation.Euler(), 50, 3, 1, 2, 1) with
            {
                Left = Boundary.Dirichlet(2, 3, 1.5),
            }
        ).Solve();
        Assert.InRange(Distance([.. solution.Final.Values.Select(values => values[^1])], [2, 3, 1.5]), 0, 1e-8);
    }

    [Theory]
    [InlineData("default")]
    [InlineData("upwind")]
    [InlineData("muscl,superbee,rusanov")]
    [InlineData("weno5")]
    public void A_lake_stays_at_rest_around_an_island(string method) => ForSeeds(5, random =>
        {
            Formula bed =
                random.Next(0.6, 1.8) * Formula.Apply("exp", -40 * Formula.Square(Formula.X - random.Next(0.3, 0.7)))
                + Jump(0.2, 0, random.NextDouble())
                + 0.1 * Formula.X;
            Solution solution = Between(
                    random.Next(2) == 0 ? Boundary.Wall : Boundary.Outflow,
                    Equation.ShallowWater(bed: bed),
                    random.Next(50, 90),
                    1,
                    Formula.Max(0, 1 - bed),
                    0
                )
                .Solve(method);
            Assert.InRange(Distance(solution.Frames[0]["h"], solution.Last()), 0, 1e-12);
            Assert.InRange(solution.Last(1).Max(Math.Abs), 0, 1e-10);
        });

    [Theory]
    [InlineData("default")]
    [InlineData("muscl")]
    [InlineData("weno5")]
    public void Water_over_a_rough_bed_wets_and_dries_without_loss(string method) => ForSeeds(12, random =>
        {
            Equation water = Equation.ShallowWater(
                bed: 0.3 * RandomField.Sines().Draw(new Domain(0, 1), random.Next(), 0),
                manning: random.Next(2) * 0.03
            );
            Solution solution = Between(
                    Boundary.Wall,
                    water,
                    80,
                    1,
                    Formula.Max(0, random.Pieces(-0.3, 0.6)),
                    random.Pieces(-2, 2)
                )
                .Solve(method);
            Assert.True(solution.Last().Min() >= 0);
            Assert.Equal(solution.Balances[0].Initial, solution.Balances[0].Final, 1e-13);
            Assert.InRange(solution.Steps, 0, 5000);
        });

    [Fact]
    public void Water_sloshes_in_a_parabolic_bowl_as_Thacker_found()
    {
        const double Frequency = 2;
        Formula shift = 0.3 * Formula.Apply("cos", Frequency * Formula.T),
            depth = Formula.Max(0, 0.5 - 2 * Formula.Square(Formula.X - shift));
        Problem bowl = Between(Boundary.Wall, Equation.ShallowWater(1, "2*x^2"), 400, Math.PI, depth, 0) with
        {
            Domain = new Domain(-1, 1, 400),
            Exact = [depth, 0],
        };
        Assert.InRange(bowl.Solve().Error().Mean, 0, 3e-4);
    }

    [Theory]
    [InlineData("default")]
    [InlineData("muscl")]
    [InlineData("weno5")]
    public void Rain_on_a_nearly_dry_slope_balances_and_runs_off_at_Mannings_depth(string method)
    {
        Equation slope = Equation
            .ShallowWater(bed: "0.001*(200 - x)", manning: 0.03)
            .WithSource("h", "if(t < 3600, 1/60000, 0)");
        Solution solution = (
            Between(Boundary.Outflow, slope, 100, 6000, 1e-5, 0) with
            {
                Domain = new Domain(0, 200, 100),
                Left = Boundary.Wall,
                Time = new Timing(6000) { OutputTimes = [3600] },
            }
        ).Solve(method);
        Balance water = solution.Balances[0];
        Assert.Equal(12, water.Source, 1e-9);
        Assert.Equal(0, water.Residual, 1e-11);
        Frame steady = solution.Frames[1];
        double discharge = steady.X[90] / 60000;
        Assert.Equal(1, steady["h"][90] * steady["u"][90] / discharge, 0.03);
        Assert.Equal(1, steady["h"][90] / Math.Pow(discharge * 0.03 / Math.Sqrt(0.001), 0.6), 0.06);
        Assert.InRange(solution.Steps, 0, 5000);
    }
}
