using CsCheck;

namespace Shockline.Tests;

public class FormulaTests
{
    private static Formula Read(string text) =>
        FormulaParser.Parse(
            text,
            new Dictionary<string, Formula>
            {
                ["x"] = Formula.X,
                ["nu"] = 0.5,
                ["u0"] = 3,
            }
        );

    [Theory]
    [InlineData("-x^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-x", 0.25)]
    [InlineData("1 - x - 3 + 8/x/2", -2)]
    [InlineData("-x**2 + x.^3.*2./4", 0)]
    [InlineData("2.^x + 1.5D1 + .5e+1", 24)]
    [InlineData("np.cos(np.pi*x) + Math.Sqrt(x*x) + math.log(math.e) + LN(e)", 5)]
    [InlineData("x² − x⁻¹ × ν · u₀ + √4 ÷ 2", 4.25)]
    [InlineData("cos(π*x)", 1)]
    [InlineData("1 < x <= 2", 1)]
    [InlineData("3 > x > 2", 0)]
    [InlineData("0 < x < 1", 0)]
    [InlineData("np.where((x > 1) & (x ≠ 3), 7, 8)", 7)]
    [InlineData("if(not x > 1 or x == 2 && x ~= 2, 1, 0)", 0)]
    [InlineData("(x > 1)*5 + (x < 1)", 5)]
    [InlineData("mod(-0.5, x) + 5 % x", 2.5)]
    [InlineData("max(0,5) + min(3, x, 4) + e^{0} + [1]", 9)]
    [InlineData("if(x > 3, sqrt(-x), heaviside(0))", 0.5)]
    public void A_formula_means_what_its_reader_thinks(string text, double atTwo) =>
        Assert.Equal(atTwo, Read(text).Evaluate(2), 1e-14);

    [Theory]
    [InlineData("2x + 3(x - 1)", "2*x + 3*(x - 1)")]
    [InlineData("sin(2πx)", "2*πx")]
    [InlineData("sin(πx)", "pi*x")]
    [InlineData("0,5*x", "0.5*x")]
    [InlineData("sin(0,5*x)", "sin(0.5*x)")]
    [InlineData("max(0,5, x)", "max(0.5, x)")]
    [InlineData("“x + 1”", "Write x + 1")]
    [InlineData("sin(x", "sin(x)")]
    [InlineData("sin^2(x)", "sin(x)^2")]
    [InlineData("|x|", "abs(")]
    [InlineData("if(x = 1, 1, 0)", "x == 1")]
    [InlineData("1 if x > 0 else 0", "if(condition")]
    [InlineData("log(x, 10)", "takes 1 argument")]
    [InlineData("sine(x)", "Did you mean 'sin'")]
    [InlineData("X", "Did you mean 'x'")]
    [InlineData("1e999", "too large")]
    [InlineData("", "empty")]
    public void What_is_doubtful_is_refused_with_its_mend(string text, string mend) =>
        Assert.Contains(mend, Assert.Throws<FormulaException>(() => Read(text)).Message);

    [Fact]
    public void Length_and_depth_have_limits_and_work_up_to_them()
    {
        Assert.Contains("limit", Assert.Throws<FormulaException>(() => Read(new string('(', 5000) + "x")).Message);
        Assert.Contains("limit", Assert.Throws<FormulaException>(() => Read(new string('-', 5000) + "x")).Message);
        Assert.Contains("limit", Assert.Throws<FormulaException>(() => Read(new string('1', 10_001))).Message);
        Formula longSum = string.Join('+', Enumerable.Repeat("u", 4000));
        Assert.Equal(
            Math.Exp(0.4),
            Periodic(Equation.Advection(1).WithSource("u", longSum), 16, 1e-4, 1).Solve().Last()[0],
            1e-4
        );
    }

    [Fact]
    public void Symbolic_derivatives_match_differences() => ForSeeds(400, random =>
        {
            Formula formula = RandomFormulas.Next(random, 3);
            double x = random.Next(-2.0, 2),
                slope = Differentiator.Derivative(formula, Formula.X).Evaluate(x);
            Assert.Equal(
                (formula.Evaluate(x + 1e-6) - formula.Evaluate(x - 1e-6)) / 2e-6,
                slope,
                1e-6 * (1 + Math.Abs(slope))
            );
        });

    [Fact]
    public void Every_number_that_is_written_reads_back() =>
        Gen
            .Double.Where(double.IsFinite)
            .Sample(
                value =>
                    Read(Files.SafeText.RoundTrip(value)).Value == value
                    && Files.TableCells.Number(Files.SafeText.RoundTrip(value)) == value,
                seed: "0000Shock001",
                iter: 2000,
                threads: 1
            );
}
