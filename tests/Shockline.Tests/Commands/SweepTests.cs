using System.Diagnostics;
using PureHDF;
using Shockline.Files;

namespace Shockline.Tests;

public sealed class SweepTests : IDisposable
{
    private static readonly string[] Small =
    [
        "sweep",
        "gaussian-field",
        "--set",
        "samples=7",
        "--set",
        "cells=32",
        "--set",
        "random.field.modes=16",
    ];
    private static readonly string[] Longer =
    [
        "sweep",
        "pdebench-burgers",
        "--set",
        "samples=60",
        "--set",
        "outputs=20",
    ];
    private readonly Sandbox _box = new();

    private byte[] Stored => File.ReadAllBytes(_box["out/dataset.h5"]);

    public void Dispose() => _box.Dispose();

    [Fact]
    public void Threads_do_not_change_the_file_and_a_sample_can_be_rerun_alone()
    {
        _box.Draw([.. Small, "--threads", "2"]).Expect(0);
        Assert.Equal(Unbroken(Small), Stored);
        Assert.Equal(8, File.ReadLines(_box["out/samples.csv"]).Count());
        Assert.True(File.Exists(_box["out/sweep.png"]));
        _box.Run(["run", .. Small[1..], "--sample", "4", "--hdf5", "--out", _box["one"]]).Expect(0);
        double[] alone = [.. SolutionCsv.Read(_box["one/solution.csv"], ["u"]).SelectMany(frame => frame.Values[0])];
        Assert.Equal(alone, Read<double>("out", "u").Chunk(alone.Length).ElementAt(4));
        Assert.Equal(alone, Read<double>("one", "u"));
        Assert.Equal([Read<double>("out", "nu")[4]], Read<double>("one", "nu"));
    }

    [Fact]
    public void A_failed_sample_is_marked_and_the_rest_go_on()
    {
        _box.Run(
                "sweep",
                "hump",
                "--set",
                "sweep.vary.nu=[0.01, -1, 0]",
                "--set",
                "scheme=central",
                "--set",
                "integrator=forward-euler",
                "--set",
                "step=0.001"
            )
            .Expect(3, "2 of 3 samples failed", "viscosity is -1");
        Assert.Equal([0, 5, 1], Read<int>("out", "status"));
        Assert.Equal(
            (1, 2, "failed"),
            ((int)_box.Summary["completed"], (int)_box.Summary["failed"], (string)_box.Summary["status"])
        );
        Assert.Equal(
            [false, true, true],
            Read<double>("out", "u").Chunk(11 * 201).Select(sample => sample.All(double.IsNaN))
        );
    }

    [Fact]
    public void Error_estimates_are_near_the_true_errors_from_an_exact_sweep()
    {
        string[] common =
        [
            "sweep",
            "pdebench-burgers",
            "--set",
            "samples=4",
            "--set",
            "cells=64",
            "--set",
            "outputs=4",
            "--set",
            "precision=float64",
        ];
        _box.Run([.. common, "--set", "scheme=exact", "--set", "values=averages", "--out", _box["exact"]]).Expect(0);
        double[] TrueErrors() =>
            [
                .. Read<double>("out", "u")
                    .Chunk(5 * 64)
                    .Zip(Read<double>("exact", "u").Chunk(5 * 64), (a, b) => Distance(a, b)),
            ];
        _box.Run([.. common, "--set", "refine=4", "--estimate-error"]).Expect(0);
        AssertWithin(Read<double>("out", "error_max").Zip(TrueErrors(), (estimate, error) => estimate / error), 0.9, 3);
        _box.Run([.. common, "--accuracy", "1e-5", "--set", "max_seconds=1e4"]).Expect(0);
        AssertWithin(TrueErrors(), 0, 1e-5);
    }

    [Theory]
    [InlineData("end=1 + nu", "share their x and t")]
    [InlineData("viscosity=0.1", "no formula uses 'nu'")]
    [InlineData("layout=pdebench", "one Nu")]
    [InlineData("nu=3", "the sweep gives nu its values")]
    [InlineData("samples=1e9", "10,000,000")]
    public void A_sweep_that_makes_no_sense_is_refused(string change, string words) =>
        _box.Run("sweep", "vanishing-viscosity", "--set", change).Expect(2, words);

    [Fact]
    public void A_killed_sweep_resumes_to_the_same_file_and_refuses_a_changed_case()
    {
        Process sweep = _box.Start(Sandbox.Executable, [.. Longer, "--out", "out", "--threads", "1"]);
        Sandbox.WaitUntil(() => File.Exists(_box["out/dataset.h5.partial"]) && FinishedSamples() > 3);
        sweep.Kill();
        Sandbox.Finish(sweep);
        Assert.False(File.Exists(_box["out/dataset.h5"]));
        Assert.Equal("incomplete", (string)_box.Summary["status"]);
        _box.Run(Longer).Expect(2, "--resume");
        _box.Run([.. Longer, "--set", "seed=2", "--resume"]).Expect(2, "has changed");

        // As after a power cut, when a sample's status reached the disk and some of its values did not.
        byte[] bytes = File.ReadAllBytes(_box["out/dataset.h5.partial"]);
        bytes.AsSpan((int)Read<long>("out", "array_offset", "dataset.h5.partial")[^1], 100).Clear();
        File.WriteAllBytes(_box["out/dataset.h5.partial"], bytes);
        File.WriteAllText(_box["out/.shockline"], "dataset.h5.partial\topen\nsummary.json\topen\n");
        _box.Run([.. Longer, "--resume"]).Expect(0, "resuming");
        Assert.Equal(Unbroken(Longer), Stored);
        _box.Run([.. Longer, "--resume"]).Expect(0, "60 of 60");
    }

    [Fact]
    public void An_interrupted_sweep_is_never_called_whole()
    {
        Sandbox.Call([.. Small, "--out", _box.Out], interruption: new CancellationToken(true)).Expect(130, "--resume");
        Assert.Equal(Enumerable.Repeat(-1, 7), Read<int>("out", "status", "dataset.h5.partial"));
        _box.Run([.. Small, "--restart"]).Expect(0);
        Assert.Equal(Unbroken(Small), Stored);
    }

    [Fact]
    public void H5py_and_xarray_read_a_dataset()
    {
        _box.Run([.. Small, "--float32", "--estimate-error"]).Expect(0);
        Result read = _box.Python(
            """
            import json, xarray
            data = xarray.open_dataset("out/dataset.h5", engine="h5netcdf")
            assert data.u.dims == ("sample", "t", "x") and data.u.shape == (7, 21, 32) and data.u.dtype == "float32"
            assert data.nu.dims == data.error_max.dims == ("sample",) and (data.status == 0).all()
            assert json.loads(bytes(data.attrs["case"]))["random"]["field"]["tau"] == 5
            print(float(data.u[6, 20, 31]))
            """
        );
        Assert.Equal(
            Read<float>("out", "u")[^1],
            float.Parse(read.Output, System.Globalization.CultureInfo.InvariantCulture)
        );
    }

    private int FinishedSamples()
    {
        File.Copy(_box["out/dataset.h5.partial"], _box["out/copy"], overwrite: true);
        return Read<int>("out", "status", "copy").Count(status => status == 0);
    }

    private byte[] Unbroken(string[] arguments)
    {
        _box.Run([.. arguments, "--threads", "1", "--out", _box["whole"]]).Expect(0);
        return File.ReadAllBytes(_box["whole/dataset.h5"]);
    }

    private T[] Read<T>(string folder, string name, string file = "dataset.h5")
    {
        using var h5 = H5File.OpenRead(_box[$"{folder}/{file}"]);
        return h5.Dataset(name).Read<T[]>();
    }
}
