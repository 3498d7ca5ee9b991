namespace Shockline.Tests;

public class OrderTests
{
    private const string Wave = "0.6 + 0.3*sin(2*pi*x)";

    [Theory]
    [InlineData("upwind", 1, 400)]
    [InlineData("muscl", 2, 400)]
    [InlineData("muscl,minmod", 2, 800)]
    [InlineData("muscl,van-leer", 2, 1600)]
    [InlineData("muscl-hancock", 2, 800)]
    [InlineData("central", 2, 100)]
    [InlineData("central,convective", 2, 100)]
    [InlineData("galerkin,lumped", 2, 100)]
    [InlineData("lax-friedrichs", 1, 400)]
    [InlineData("lax-wendroff", 2, 100)]
    [InlineData("maccormack", 2, 100)]
    [InlineData("beam-warming", 2, 100)]
    [InlineData("beam-warming,damping=0.125", 2, 1600)]
    public void Schemes_reach_their_order_on_smooth_Burgers(string method, int order, int cells) =>
        AssertOrder(order, Periodic(Equation.Burgers(), cells, 0.2, Wave), method);

    [Theory]
    [InlineData("tg2", 2)]
    [InlineData("tg2,lumped", 2)]
    [InlineData("tg3", 3)]
    [InlineData("tg3,lumped", 2)]
    [InlineData("galerkin,crank-nicolson", 2)]
    public void Elements_reach_their_order_on_advection_in_both_directions(string method, int order)
    {
        foreach (double speed in new[] { 1.0, -1.0 })
            AssertOrder(order, Periodic(Equation.Advection(speed), 100, 0.5, Wave).WithStep(0.003125), method);
    }

    [Fact]
    public void Weno_is_fifth_order_in_space() =>
        AssertOrder(5, Periodic(Equation.Advection(1), 40, 0.2, Wave), "weno5,rk4", Refine.Space);

    [Theory]
    [InlineData("forward-euler", 1)]
    [InlineData("ssprk2", 2)]
    [InlineData("ssprk3", 3)]
    [InlineData("rk4", 4)]
    [InlineData("backward-euler", 1)]
    [InlineData("crank-nicolson", 2)]
    [InlineData("theta,theta=0.7", 1)]
    [InlineData("esdirk,tolerance=1e-13", 4)]
    [InlineData("imex,tolerance=1e-13", 4)]
    public void Integrators_reach_their_order_with_and_without_a_mass_matrix(string integrator, int order)
    {
        Problem problem = Periodic(Equation.Burgers(0.005).WithSource("u", "cos(9*t)*(1 - u)"), 16, 0.4, Wave)
            .WithStep(0.01);
        AssertOrder(order, problem, $"central,{integrator}", Refine.Time);
        AssertOrder(order, problem, $"galerkin,{integrator}", Refine.Time);
    }

    [Theory]
    [MemberData(nameof(SchemesAndEnds))]
    public void Viscosity_sources_and_moving_ends_keep_the_order(string method, string end, double order)
    {
        Boundary ends = end switch
        {
            "dirichlet" => Boundary.Dirichlet(0),
            "neumann" => Boundary.Neumann(0),
            _ => Boundary.Flux(0),
        };
        Problem problem = Manufactured.WithSolution(
            Between(ends, Equation.Burgers(0.2), 40, 0.1, 0),
            order > 2 ? "1 + 0.4*sin(4*x - t)" : "1 + 0.4*sin(1.2*x - t)"
        );
        ErrorNorms seen = Convergence
            .Study(problem, Named(method), order > 2 ? Refine.Space : Refine.Both, levels: order > 2 ? 2 : 3)
            .Levels[^1]
            .Orders[0];
        Assert.InRange(seen.Mean, order - 0.15, 6.5);
        Assert.InRange(seen.Max, order - 0.35, 6.5);
    }

    public static TheoryData<string, string, double> SchemesAndEnds()
    {
        var data = new TheoryData<string, string, double>();
        foreach (string end in new[] { "dirichlet", "neumann", "flux" })
        {
            foreach (
                string method in new[]
                {
                    "muscl-hancock",
                    "muscl,imex",
                    "central,rk4",
                    "galerkin,esdirk",
                    "maccormack",
                    "beam-warming",
                }
            )
                data.Add(method, end, 2);
            data.Add("upwind,ssprk2", end, 1);
            data.Add("weno5,rk4", end, 4);
        }

        return data;
    }

    [Theory]
    [InlineData("muscl-hancock", 2)]
    [InlineData("weno5,rk4", 4)]
    [InlineData("central,crank-nicolson", 2)]
    [InlineData("maccormack", 2)]
    public void A_typed_equation_with_every_term_is_verified_by_a_manufactured_solution(string method, int order)
    {
        Equation equation = Equation.Custom(
            ["u"],
            ["(1 + 0.3*sin(2*pi*x))*u^3/3 + t*u"],
            ["0.01*(1 + u^2)*(2 + cos(2*pi*x))"],
            ["-u^2"]
        );
        Problem problem = Manufactured.WithSolution(Periodic(equation, 40, 0.2, 0), "1 + 0.3*sin(2*pi*(x - t))");
        Assert.InRange(
            Convergence.Study(problem, Named(method), levels: 3).Levels[^1].Orders[0].Mean,
            order - 0.2,
            6.5
        );
    }

    [Theory]
    [InlineData("muscl-hancock", 1.8)]
    [InlineData("muscl,hllc", 1.8)]
    [InlineData("weno5,rk4", 4)]
    [InlineData("beam-warming", 1.85)]
    [InlineData("central,crank-nicolson", 1.85)]
    [InlineData("upwind,backward-euler", 0.85)]
    public void Gas_dynamics_reaches_its_order(string method, double order)
    {
        Problem problem = Manufactured.WithSolution(
            Periodic(Equation.Euler(), 50, 0.1, 1, 0, 1),
            "1 + 0.2*sin(2*pi*(x - t))",
            "0.5 + 0.1*cos(2*pi*x)",
            "1 + 0.2*sin(2*pi*x + t)"
        );
        Assert.All(Convergence.Study(problem, Named(method), levels: 3).Levels[^1].Orders, seen =>
            Assert.InRange(seen.Mean, order, 6)
        );
    }

    [Theory]
    [InlineData("muscl-hancock", 1.8)]
    [InlineData("weno5,rk4", 3.7)]
    public void Shallow_water_with_a_bed_and_friction_reaches_its_order(string method, double order)
    {
        Problem problem = Manufactured.WithSolution(
            Periodic(Equation.ShallowWater(bed: "0.2*cos(2*pi*x)", manning: 0.1), 50, 0.05, 1, 0),
            "1 + 0.2*sin(2*pi*(x - t))",
            "1 + 0.1*cos(2*pi*x)"
        );
        Assert.All(Convergence.Study(problem, Named(method), levels: 3).Levels[^1].Orders, seen =>
            Assert.InRange(seen.Mean, order, 6)
        );
    }

    [Theory]
    [InlineData("upwind", 1)]
    [InlineData("muscl-hancock", 2)]
    [InlineData("lax-wendroff", 2)]
    [InlineData("tg2", 2)]
    [InlineData("weno5,rk4", 4)]
    public void Point_values_keep_the_order_up_to_both_ends(string method, int order)
    {
        Problem problem = Between(Boundary.Outflow, Equation.Advection(1), 20, 0.4, "exp(x)") with
        {
            Left = Boundary.Dirichlet("exp(-t)"),
            Points = [0, 0.003, 0.37, 0.996, 1],
        };
        IReadOnlyList<ConvergenceLevel> levels = Convergence.Study(problem, Named(method), levels: 4).Levels;
        Assert.InRange(Math.Log2(levels[0].Errors[0].Max / levels[^1].Errors[0].Max) / 3, order - 0.3, 6);
    }

    private static void AssertOrder(int order, Problem problem, string method, Refine refine = Refine.Both) =>
        Assert.Equal(
            order,
            Convergence.Study(problem, Named(method), refine, levels: 2).Levels[^1].Orders[0].Mean,
            tolerance: 0.15
        );
}
