namespace Shockline.Tests;

/// <summary>
/// Orders against solutions that are written out here. A manufactured source is derived from the equation's own flux, and so
/// would agree with a wrong one.
/// </summary>
public class ClosedFormTests
{
    // A fan has one wave only. In the others WENO sees no variation to weigh, and falls to order 3.
    public static TheoryData<string, double> CellSchemes =>
        new()
        {
            { "upwind", 1 },
            { "muscl", 2 },
            { "muscl-hancock", 2 },
            { "weno5,rk4", 3 },
        };

    public static TheoryData<string, double> AllSchemes =>
        new()
        {
            { "upwind", 1 },
            { "muscl", 2 },
            { "muscl-hancock", 2 },
            { "weno5,rk4", 3 },
            { "central", 2 },
            { "maccormack", 2 },
            { "beam-warming", 2 },
        };

    // A centred fan, whose edges stay outside the domain. Every term of the flux takes part, and so does gamma.
    [Theory]
    [MemberData(nameof(AllSchemes))]
    public void A_gas_follows_its_rarefaction(string method, double order)
    {
        const string Speed = "(x + 3)/(t + 2)",
            Sound = $"(2 - {Speed}/4)";
        AssertOrder(order, method, Equation.Euler(5.0 / 3), $"{Sound}^3", $"{Speed} + {Sound}", $"0.6*{Sound}^5");
    }

    // Ritter's dam break, in its fan.
    [Theory]
    [MemberData(nameof(AllSchemes))]
    public void Water_follows_its_rarefaction(string method, double order) =>
        AssertOrder(
            order,
            method,
            Equation.ShallowWater(9.81),
            "(6 - (x + 2)/(t + 1))^2/(9*9.81)",
            "2/3*(3 + (x + 2)/(t + 1))"
        );

    // The discharge is 2, and the bed is that for which Bernoulli's head falls by Manning's slope n²q²/h^(10/3).
    [Theory]
    [MemberData(nameof(CellSchemes))]
    public void Water_keeps_its_steady_flow_over_a_rough_bed(string method, double order)
    {
        const string Depth = "(0.3 + 0.1*x)";
        Equation water = Equation.ShallowWater(
            9.81,
            $"-{Depth} - 2^2/(2*9.81*{Depth}^2) + 0.03^2*2^2*3/7/0.1*{Depth}^(-7/3)",
            0.03
        );
        AssertOrder(Math.Min(order, 2), method, water, Depth, $"2/{Depth}");
    }

    [Theory]
    [MemberData(nameof(AllSchemes))]
    [InlineData("galerkin", 2)]
    public void Viscous_Burgers_follows_its_travelling_front(string method, double order) =>
        AssertOrder(order, method, Equation.Burgers(0.05), "1 - 0.5*tanh(0.5*(x - 0.4 - t)/(2*0.05))");

    // The speed u² is x/t.
    [Theory]
    [MemberData(nameof(AllSchemes))]
    public void A_typed_flux_follows_its_rarefaction(string method, double order) =>
        AssertOrder(order, method, Equation.Custom(["u"], ["u^3/3"]), "sqrt((x + 0.3)/(t + 0.5))");

    private static void AssertOrder(double order, string method, Equation equation, params Formula[] exact)
    {
        // Point values well inside, where the way that a scheme closes an outflow end does not reach in this time.
        double[] points = Roots.Spaced(0.31, 0.61, 17);
        double[] Errors(int cells)
        {
            Problem problem = Between(Boundary.Dirichlet(exact), equation, cells, 0.03, exact) with { Points = points };
            Frame last = problem.WithStep(0.03 / cells / (equation.Diffusions.IsZero ? 1 : 2)).Solve(method).Final;
            return
            [
                .. exact.Select(
                    (formula, v) =>
                        points.Select((x, k) => Math.Abs(last.Values[v][k] - formula.Evaluate(x, 0.03))).Average()
                ),
            ];
        }

        // An error below 1e-10 leaves no room for a wrong flux, and WENO's is erratic there.
        Assert.All(Errors(80).Zip(Errors(320)), pair =>
            Assert.InRange(pair.Second, 0, pair.First / Math.Pow(4, order - 0.25) + 1e-10)
        );
    }
}
