namespace Shockline.Tests;

public class RandomDataTests
{
    [Fact]
    public void A_Gaussian_field_has_the_covariance_that_it_names()
    {
        var domain = new Domain(1, 3);
        double Covariance(double apart) =>
            Enumerable
                .Range(1, 32)
                .Sum(k =>
                    2
                    / domain.Length
                    * 9
                    * Math.Pow(Math.Pow(2 * Math.PI * k / domain.Length, 2) + 16, -1.5)
                    * Math.Cos(2 * Math.PI * k * apart / domain.Length)
                );
        Formula[] draws =
        [
            .. Enumerable
                .Range(0, 8000)
                .Select(sample => RandomField.Gaussian(3, 4, 1.5, modes: 32).Draw(domain, 7, sample)),
        ];
        Assert.All([0, 0.2, 1], apart =>
            Assert.Equal(
                Covariance(apart),
                draws.Average(field => field.Evaluate(1.3) * field.Evaluate(1.3 + apart)),
                0.05 * Covariance(0)
            )
        );
    }

    [Fact]
    public void A_draw_is_the_same_function_on_every_grid() =>
        Assert.All([RandomField.Sines(), RandomField.Gaussian(25, 5, 2), RandomField.Piecewise(5)], family =>
        {
            double[] Start(int cells, int sample) =>
                Periodic(Equation.Advection(0), cells, 1, family.Draw(new Domain(0, 1, cells), 3, sample))
                    .Solve()
                    .Frames[0]
                    .Values[0];
            Assert.InRange(Distance(Start(16, 5), [.. Start(64, 5).Chunk(4).Select(cell => cell.Average())]), 0, 1e-12);
            Assert.InRange(Distance(Start(16, 5), Start(16, 6)), 0.01, 10);
        });

    [Fact]
    public void The_library_runs_every_combination_and_reports_failures()
    {
        var sweep = new Sweep
        {
            Samples = 2,
            Vary = [("nu", [0.1, -1]), ("a", [1, 2, 3])],
            Draw = [("n", Distribution.WholeNumber(1, 2)), ("m", Distribution.Normal(5, 0.01))],
        };
        var results = new List<SampleResult>();
        sweep.Run(
            sample =>
                Periodic(
                    Equation.Advection(sample.Parameters["a"], sample.Parameters["nu"]),
                    8,
                    0.1,
                    sample.Parameters["m"]
                ),
            results.Add
        );
        Assert.Equal(Enumerable.Range(0, 12), results.Select(result => result.Sample.Index).Order());
        Assert.Equal(
            6,
            results.Select(result => (result.Sample.Parameters["nu"], result.Sample.Parameters["a"])).Distinct().Count()
        );
        Assert.Equal([1, 2], results.Select(result => result.Sample.Parameters["n"]).Distinct().Order());
        Assert.All(results, result =>
            Assert.Equal(result.Sample.Parameters["nu"] < 0, result.Failure is InvalidProblemException)
        );
        Assert.All(results.Where(result => result.Failure is null), result =>
            Assert.Equal(sweep[result.Sample.Index].Parameters["m"], result.Solution.Last()[0], 1e-13)
        );
    }
}
