using System.Text;
using Shockline.Files;

namespace Shockline.Tests;

public sealed class CaseFileTests : IDisposable
{
    private static readonly string Hump = Examples.Text("hump");
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData(65001, true, "\r\n")]
    [InlineData(1200, true, "\r\n")]
    [InlineData(1200, false, "\n")]
    [InlineData(1201, false, "\r")]
    [InlineData(12000, true, "\n")]
    [InlineData(1252, false, "\r")]
    public void A_case_reads_the_same_however_it_was_saved(int codePage, bool hasMark, string lineEnd)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string text = Hump.Replace("A viscous hump", "Größe")
            .Replace("^2", "²")
            .Replace("\"burgers\"", "\"BURGERS\"")
            .Replace("cells = ", "cells\u00A0= ")
            .ReplaceLineEndings(lineEnd);
        File.WriteAllBytes(_box["case.toml"], [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        Case bound = CaseBinder.Bind(CaseSource.Open(_box["case.toml"]));
        Assert.Equal("Größe", bound.Title);
        Assert.Equal(CaseBinder.Bind(CaseSource.Open("hump")).Problem.Solve().Last(), bound.Problem.Solve().Last());
    }

    [Fact]
    public void A_Japanese_code_page_does_not_turn_letters_into_escapes() =>
        Assert.Equal(
            "表示"u8,
            TextFile.Decode(CodePagesEncodingProvider.Instance.GetEncoding(932).GetBytes("表示"), "title").Span
        );

    [Fact]
    public void All_errors_come_at_once_each_with_its_place_and_a_caret()
    {
        string text =
            Hump.Replace("viscosity =", "viscocity =")
                .Replace("cells = 200", "cells = 1")
                .Replace("exp(", "epx(")
                .Replace("neumann", "neuman") + "cfl = -1\n[method]\nscheme = \"upwind\"\nlimiter = \"mc\"\n";
        IReadOnlyList<Complaint> complaints = Refusal(text).Complaints;
        Assert.Equal([8, 12, 15, 19, 23, 26], complaints.Select(complaint => complaint.Where.Line));
        Assert.Contains("Did you mean 'viscosity'", complaints[0].Message);
        Assert.Matches(@"^case.toml:15:14: .*'exp'.*\n    u = ""1 - x \+ epx.*\n {17}\^$", complaints[2].ToString());
        Assert.Contains("muscl and muscl-hancock", complaints[5].Message);
    }

    [Theory]
    [InlineData("\"burgers\"", "“burgers”", "kind = \"burgers\"")]
    [InlineData("\"burgers\"", "burgers", "kind = \"burgers\"")]
    [InlineData("end = 0.5", "end = 0,5", "end = 0.5")]
    [InlineData("end = 0.5", "end = .5", "end = 0.5")]
    [InlineData("end = 0.5", "end = 0.5\noutputs = [0,1, 0,2]", "decimal commas")]
    [InlineData("end = 0.5", "end = 0.5\nend = 1", "already given on line 22")]
    [InlineData("end = 0.5", "end = 0.5\nstep = 0.1\ncfl = 1", "Keep one")]
    [InlineData("end = 0.5", "end = 0.5\ncells = 3", "belongs in [domain]")]
    [InlineData("end = 0.5", "end = nan", "finite")]
    [InlineData("end = 0.5", "end = 0.5\noutputs = [0.7]", "to the end")]
    [InlineData("end = 0.5", "end = 0.5\noutputs = 1e9", "1,000,000")]
    [InlineData("end = 0.5", "end = 0.5\ntolerance = 1e-6\n[method]\nintegrator = \"rk4\"", "esdirk or imex")]
    [InlineData("end = 0.5", "end = 0.5\n[method]\nscheme = \"lax-wendroff\"", "use upwind")]
    [InlineData("end = 0.5", "end = 0.5\n[method]\nflux = \"hllc\"", "godunov")]
    [InlineData(
        "end = 0.5",
        "end = 0.5\n[method]\nintegrator = \"ssprk3\"\nsolver = \"newton\"",
        "implicit integrators"
    )]
    [InlineData("[time]", "[tiem]", "Did you mean 'time'")]
    [InlineData("cells = 200", "cells = 20.5", "whole number")]
    [InlineData("cells = 200", "", "needs 'cells'")]
    [InlineData("x = [0, 1]", "x = [1, 0]", "the smaller first")]
    [InlineData("\"0.01/pi\"", "\"2*nu\"", "depends on itself")]
    [InlineData("nu = \"0.01/pi\"", "nu = 1\nu = 2", "is a variable")]
    [InlineData("left.u = { dirichlet = 1 }", "left = { dirichlet = 1 }", "left.u =")]
    [InlineData("left.u = { dirichlet = 1 }", "left.u = { dirichlet = \"u\" }", "'u' is not known here")]
    [InlineData(
        "left.u = { dirichlet = 1 }",
        "left.u = { dirichlet = \"log(0.3 - t)\" }",
        "not a finite number at t = 0.3"
    )]
    [InlineData("title =", "format = 2\ntitle =", "update Shockline")]
    public void A_slip_is_named_with_its_mend(string right, string wrong, string mend) =>
        Assert.Contains(mend, Refusal(Hump.Replace(right, wrong)).Message);

    [Fact]
    public void Parameters_may_come_in_any_order_and_be_set_from_outside()
    {
        var source = new CaseSource(
            Hump.Replace("nu = \"0.01/pi\"", "\"ν\" = \"1/Re\"\nRe = 10") + "step = 0.1\n",
            "case.toml",
            "."
        );
        Array.ForEach(["Re=2^3", "cfl=0.5", "scheme=Muscl_Hancock", "domain.x=[0, \"pi\"]"], change =>
            source.Set(change)
        );
        Case bound = CaseBinder.Bind(source);
        Assert.Equal(
            (0.125, Math.PI, Scheme.MusclHancock),
            (bound.Parameters["nu"], bound.Problem.Domain.To, bound.Method.Scheme)
        );
        Assert.Equal((null, 0.5), (bound.Problem.Time.Step, bound.Problem.Time.Cfl));
    }

    [Fact]
    public void Files_that_are_no_case_are_refused()
    {
        File.WriteAllBytes(_box["binary.toml"], [0x50, 0x4B, 3, 4, 0, 0, 0, 0, 8, 0, 0, 0, 1]);
        _box.Run("run", _box["binary.toml"]).Expect(2, "not plain text");
        _box.Run("run", _box.Write("huge.toml", new string('#', 2 << 20))).Expect(2, "limit of 1 MB");
        _box.Run("run", _box.Write("empty.toml", "")).Expect(2, "needs [equation]");
        _box.Run("run", _box.Write("deep.toml", "a = " + new string('[', 500_000))).Expect(2);
        _box.Run("run", _box.Folder).Expect(2, "folder");
    }

    private static InputException Refusal(string text) =>
        Assert.Throws<InputException>(() => CaseBinder.Bind(new CaseSource(text, "case.toml", ".")));
}
