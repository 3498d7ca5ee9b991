using PureHDF;
using Shockline.Files;

namespace Shockline.Tests;

public sealed class PdeBenchTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("kind = 'burgers', viscosity = '0.01/pi'", "1D_Burgers_Sols_Nu0.01.hdf5")]
    [InlineData("kind = 'burgers', viscosity = '1e-5/pi'", "1D_Burgers_Sols_Nu1e-05.hdf5")]
    [InlineData(
        "kind = 'custom', variables = ['u'], flux.u = 'u^2/2', diffusion.u = '1/pi'",
        "1D_Burgers_Sols_Nu1.0.hdf5"
    )]
    [InlineData("kind = 'advection', speed = 0.4", "1D_Advection_Sols_beta0.4.hdf5")]
    [InlineData(
        "kind = 'custom', variables = ['u'], diffusion.u = 0.5, source.u = '10*u*(1 - u)'",
        "ReacDiff_Nu0.5_Rho10.0.hdf5"
    )]
    [InlineData("kind = 'advection', speed = 0.4, viscosity = 0.1", "1D_Other_Sols.hdf5")]
    [InlineData("kind = 'advection', speed = 'twice'", "1D_Other_Sols.hdf5")]
    [InlineData("kind = 'burgers', source.u = 'x'", "1D_Other_Sols.hdf5")]
    [InlineData("kind = 'custom', variables = ['u'], flux.u = 'u*abs(u)/2'", "1D_Other_Sols.hdf5")]
    public void The_file_is_named_after_the_equation_that_was_solved(string equation, string name)
    {
        string file = _box.Write(
            "case.toml",
            $$"""
            parameters.twice = "2*a"
            equation = { {{equation}} }
            domain = { x = [0, 1], cells = 16 }
            initial.u = "a*sin(2*pi*x)^2"
            boundary = { left = "periodic", right = "periodic" }
            time.end = 0.1
            sweep.vary.a = [0.5, 1]
            """
        );
        Result result = _box.Run("sweep", file, "--pdebench").Expect(0);
        Assert.Equal(name.Contains("Other"), result.Error.Contains("PINN"));
        Assert.Equal(_box.Bytes("out/dataset.h5"), _box.Bytes($"out/{name}"));
    }

    [Fact]
    public void A_gas_is_stored_as_density_Vx_and_pressure()
    {
        _box.Run("run", "sod", "--set", "cells=20", "--pdebench").Expect(0);
        Frame[] frames = [.. SolutionCsv.Read(_box["out/solution.csv"], ["rho", "u", "p"])];
        using var file = H5File.OpenRead(_box["out/1D_CFD_Shock_Eta1.e-8_Zeta1.e-8_trans_Train.hdf5"]);
        Assert.False(file.LinkExists("tensor"));
        foreach (var (variable, array) in new[] { ("rho", "density"), ("u", "Vx"), ("p", "pressure") })
            Assert.Equal(
                frames.SelectMany(frame => frame[variable]).Select(value => (float)value),
                file.Dataset(array).Read<float[]>()
            );
        _box.Run("run", "dam-wet", "--pdebench").Expect(2, "shockline layout");
    }

    [Fact]
    public void Each_viscosity_keeps_its_file_and_h5py_reads_it()
    {
        string[] sweep = ["sweep", "pdebench-burgers", "--set", "samples=2", "--set", "cells=16", "--pdebench"];
        _box.Run(sweep).Expect(0);
        _box.Run([.. sweep, "--set", "Nu=0.1"]).Expect(0);
        File.Delete(_box["out/1D_Burgers_Sols_Nu0.1.hdf5"]);
        _box.Run([.. sweep, "--set", "Nu=0.1", "--resume"]).Expect(0);
        Result read = _box.Python(
            """
            import h5py
            for nu in (0.01, 0.1):
                bench = h5py.File(f"out/1D_Burgers_Sols_Nu{nu}.hdf5")
                assert bench["tensor"].shape == (2, 201, 16) and bench["tensor"].dtype == "float32"
                assert bench["t-coordinate"][200] == 2 and bench["x-coordinate"][0] == 1/32
                print(round(bench.attrs["Nu"], 12))
            """
        );
        Assert.Equal("0.01\n0.1\n", read.Output);
    }
}
