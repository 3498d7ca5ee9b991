using System.Text.Json.Nodes;

namespace Shockline.Tests;

public sealed class StudyCommandTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void A_method_that_blows_up_is_a_row_among_the_others()
    {
        JsonArray rows = _box.Draw("compare", "steep-front", "--json").Expect(0, "TG2: ").Json["methods"].AsArray();
        Assert.Equal(["ok", "ok", "blew up", "ok", "ok"], rows.Select(row => (string)row["status"]));
        Assert.Null(rows[2]["mean_error"]);
        Assert.True((double)rows[4]["overshoot"] < (double)rows[3]["overshoot"]);
        Assert.Equal(6, File.ReadLines(_box["out/compare.csv"]).Count());
        Assert.True(File.Exists(_box["out/compare.png"]) && !File.Exists(_box["out/iterations.png"]));
    }

    [Fact]
    public void Methods_on_the_command_line_take_what_they_can_use_from_the_case()
    {
        JsonArray rows = _box.Draw(
                "compare",
                "hump-solvers",
                "--with",
                "picard",
                "Newton",
                "maccormack,step=0.001",
                "--json"
            )
            .Expect(0)
            .Json["methods"]
            .AsArray();
        Assert.Equal((double)rows[0]["total_variation"], (double)rows[1]["total_variation"], 1e-9);
        Assert.True((int)rows[0]["iterations"] > (int)rows[1]["iterations"]);
        Assert.Equal((500, 0), ((int)rows[2]["steps"], (int)rows[2]["iterations"]));
        Assert.True(File.Exists(_box["out/iterations.png"]));
    }

    [Fact]
    public void Converge_verifies_a_typed_equation_against_a_manufactured_solution()
    {
        JsonNode study = _box.Draw(
                "converge",
                "fisher",
                "--manufacture",
                "--set",
                "exact.u=cos(x/4 - t)/2",
                "--set",
                "scheme=central",
                "--levels",
                "3",
                "--json"
            )
            .Expect(0)
            .Json;
        Assert.Equal(2, (double)study["levels"][2]["max_order"], 0.1);
        Assert.True(File.Exists(_box["out/converge.png"]));
    }

    [Fact]
    public void Stability_prints_the_limits()
    {
        string printed = _box.Draw("stability", "TG2", "galerkin,crank_nicolson", "central,forward-euler")
            .Expect(0)
            .Output;
        Assert.Matches(@"TG2 +0\.5774(.|\n)*no limit(.|\n)*none", printed);
        Assert.True(File.Exists(_box["out/stability.png"]));
    }

    [Fact]
    public void Measured_data_are_compared_with()
    {
        _box.Run("run", "sod", "--data", _box.Write("gauge.csv", "Pressure (Pa);x [m]\n1,01;0,1\n0,1;0,95\n"))
            .Expect(0);
        Assert.Equal(0.01, (double)_box.Summary["data_misfit"]["p"]["max"], 1e-9);
        Assert.Null(_box.Summary["data_misfit"]["rho"]);
    }
}
