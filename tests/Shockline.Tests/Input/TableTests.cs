using Shockline.Files;

namespace Shockline.Tests;

public class TableTests
{
    private static Formula[] Profiles(string text, params string[] variables) =>
        TableProfiles.Over(
            TableReader.Read(text, "table", variables.Length > 0 ? variables : ["u"], needsAll: true).Last(),
            new Domain(0, 1),
            isPeriodic: false
        );

    [Theory]
    [InlineData("x,u\n0,1\n0.5,2.5\n1,0")]
    [InlineData("0 1\n  0.5\t 2.5 # the peak\n1 0\n\n")]
    [InlineData("0,0\t1\n0,5\t2,5\n1\t0")]
    [InlineData("0,0 1,0\n0,5 2,5\n1,0 0,0")]
    [InlineData("Run 3 of 5\n\n;;\nU [m/s];note;X (m)\n0;end;1\n;;\n2,5;;0,5\n1;start;0\n")]
    [InlineData("\"x\",\"u\"\n\"0\",\"1\"\n\"0,5\",\"2,5\"\n\"1\",\"0\"")]
    [InlineData("# made by numpy\n# u x\n1.0D0 0.0D0\n2.5d+00 5.0D-1\n0 1")]
    [InlineData("sep=,\n,x,u\n0,0,1\n1,0.5,2.5\n2,1,0")]
    [InlineData("position / m | velocity / m/s\nm | m/s\n0 | +1\n% a comment\n0.5 | 2.5\n0.5 | 2.5\n1 | −0")]
    [InlineData("x [m] u [m/s]\n0 1\n0.5 2.5\n1 0")]
    [InlineData("t,x,u\n0,0,9\n0,0.5,9\n0,1,9\n2,0,1\n2,0.5,2.5\n2,1,0")]
    public void A_table_reads_the_same_however_it_is_written(string text) =>
        Assert.Equal([1, 1.75, 2.5, 1.25, 0], Roots.Spaced(0, 1, 4).Select(x => Profiles(text)[0].Evaluate(x)));

    [Fact]
    public void Columns_are_found_by_name_and_T_is_not_t()
    {
        Assert.Equal([3, 2, 1], Profiles("P,ρ,X,U\n1,3,0,2\n1,3,1,2", "rho", "u", "p").Select(profile => profile.Evaluate(0.5)));
        Assert.Equal(7, Profiles("T,t,x\n7,0,0\n7,0,1", "T")[0].Evaluate(0.5));
    }

    [Theory]
    [InlineData("x,u\n0,1\n0.3,1\n0.3,0\n1,0")]
    [InlineData("x,u\n1,0\n0.3,0\n0.3,1\n0,1")]
    public void A_repeated_x_is_a_jump(string text)
    {
        double[] start = Periodic(Equation.Advection(0), 4, 1, Profiles(text)).Solve().Last();
        Assert.InRange(Distance(start, [1, 0.2, 0, 0]), 0, 1e-15);
    }

    [Theory]
    [InlineData("x,u\n0,1\n0.5,\n1,0", "table:3:", "gap")]
    [InlineData("x u\n0 1\n0.5\n1 0", "table:3:", "gap")]
    [InlineData("x,u\n0,oops\n0.5,1\n1,0", "table:2:3", "'oops'")]
    [InlineData("0,1\n0.5,NaN\n1,0", "table:2:", "'NaN'")]
    [InlineData("O.0,1\n0.5,1\n1,0", "table:1:", "'O.0'")]
    [InlineData("x,u\n0,1\n0.5,2", "table:3:", "do not cover")]
    [InlineData("x,u\n0,1\n0.6,2\n0.5,2\n1,1", "table:4:", "out of order")]
    [InlineData("x,u\n0,0,1,5\n1,0,2,5", "table:2:", "decimal commas")]
    [InlineData("x\tu\n0\t1,000\n1\t2,500", "table:2:", "thousands")]
    [InlineData("x;u\n0,0;1.000\n1,0;2.500", "table:2:", "one decimal mark")]
    [InlineData("a,b\n1,0\n0,1", "table:1:", "no column for x")]
    [InlineData("x,u,u\n0,1,2\n1,1,2", "table:1:", "two columns")]
    [InlineData("0 0 1\n0 1 1", "table:1:", "3 cells")]
    [InlineData("nothing here", "table:1:", "no rows")]
    public void What_is_doubtful_is_an_error_that_names_the_row(string text, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => Profiles(text)).Message;
        Assert.StartsWith(place, message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("muscl-hancock")]
    [InlineData("maccormack")]
    public void A_run_goes_on_from_its_own_solution(string scheme)
    {
        using var box = new Sandbox();
        string[] common = ["run", "sine-shock", "--set", $"scheme={scheme}", "--set", "step=0.001"];
        box.Run([.. common, "--set", "end=0.3", "--out", box["first"]]).Expect(0);
        box.Run([.. common, "--set", "end=0.2", "--set", "initial.u=", "--set", $"initial.file={box["first/solution.csv"]}"]).Expect(0);
        box.Run([.. common, "--out", box["whole"]]).Expect(0);
        double[] Last(string folder) => SolutionCsv.Read(box[$"{folder}/solution.csv"], ["u"]).Last().Values[0];
        Assert.InRange(Distance(Last("whole"), Last("out")), 0, 1e-10);
    }
}
