using System.Runtime.Versioning;
using Shockline.Cli;

namespace Shockline.Tests;

/// <summary>Nothing is removed until its replacement is whole.</summary>
public sealed class KeepingTests : IDisposable
{
    private static readonly string[] Sweep = ["sweep", "vanishing-viscosity", "--set", "cells=16"];
    private static readonly string[] OtherSweep = [.. Sweep, "--set", "end=0.2"];
    private static readonly string[] BlowUp = ["run", "steep-front", "--set", "scheme=tg2"];
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("--hdf5", true)]
    [InlineData("--float32", true)]
    [InlineData("--pdebench", true)]
    [InlineData("--hdf5", false)]
    public void A_run_does_not_replace_a_sweeps_dataset(string flag, bool isWhole)
    {
        _ = isWhole ? _box.Run(Sweep).Expect(0) : _box.Interrupt(Sweep);
        byte[][] before = Contents("out");
        _box.Run("run", "vanishing-viscosity", "--sample", "1", flag).Expect(2, "a sweep's dataset", "--out");
        Assert.Equal(before, Contents("out"));
    }

    [Fact]
    public void Commands_that_share_a_folder_keep_each_others_files()
    {
        _box.Run("run", "hump", "--hdf5", "--report").Expect(0);
        byte[] dataset = _box.Bytes("out/dataset.h5"),
            summary = _box.Bytes("out/summary.json"),
            report = _box.Bytes("out/report.html");
        _box.Run(Sweep).Expect(0, "earlier-1");
        _box.Run(Sweep).Expect(0);
        _box.Run("compare", "burgers-step", "--report").Expect(0, "earlier-2");
        Assert.Equal([dataset, summary], Contents("out/earlier-1"));
        Assert.Equal([report], Contents("out/earlier-2"));

        (dataset, summary, report) = (
            _box.Bytes("out/dataset.h5"),
            _box.Bytes("out/summary.json"),
            _box.Bytes("out/report.html")
        );
        _box.Run("run", "hump").Expect(0, "earlier-3", "dataset.h5 is from before");
        Assert.Equal(
            [dataset, summary, report],
            [_box.Bytes("out/dataset.h5"), .. Contents("out/earlier-3"), _box.Bytes("out/report.html")]
        );
    }

    [Fact]
    public void Any_unfinished_dataset_needs_restart()
    {
        _box.Interrupt(Sweep);
        byte[][] before = Contents("out");
        _box.Run(OtherSweep).Expect(2, "another case", "--restart");
        _box.Run([.. OtherSweep, "--resume"]).Expect(2, "has changed", "--restart");
        Assert.Equal(before, Contents("out"));
        _box.Write("out/dataset.h5.partial", "cut short");
        _box.Write("out/.shockline", "dataset.h5.partial\topen\tsweep\nsummary.json\topen\tsweep\n");
        _box.Run(Sweep).Expect(2, "--restart");
        _box.Run([.. OtherSweep, "--restart"]).Expect(0);
        Assert.Equal(["dataset.h5", "samples.csv", "summary.json"], _box.List("out"));
    }

    [Fact]
    public void A_dataset_stays_until_the_next_is_whole()
    {
        _box.Run(Sweep).Expect(0);
        byte[][] first = Contents("out");
        _box.Interrupt(OtherSweep).Expect(130, "dataset.h5 is from before");
        Assert.Equal(
            first,
            [_box.Bytes("out/dataset.h5"), _box.Bytes("out/samples.csv"), _box.Bytes("out/earlier-1/summary.json")]
        );
        _box.Run([.. OtherSweep, "--resume"]).Expect(0);
        Assert.Equal(["dataset.h5", "samples.csv", "summary.json"], _box.List("out"));

        byte[][] second = Contents("out");
        Assert.NotEqual(first[0], second[0]);
        _box.Run([.. Sweep, "--set", "sweep.vary.nu=[0.1, -1]"]).Expect(3, "earlier-1");
        Assert.Equal(second, Contents("out/earlier-1"));
    }

    [Fact]
    public void A_result_outlasts_every_run_that_fails_or_is_interrupted()
    {
        _box.Draw("run", "hump", "--report", "--hdf5").Expect(0);
        byte[][] first = Contents("out");
        _box.Run([.. BlowUp, "--hdf5"]).Expect(3, "earlier-1");
        _box.Interrupt("run", "sod");
        Assert.Equal(first, [_box.Bytes("out/dataset.h5"), .. Contents("out/earlier-1")]);

        // What the user has changed or added since is not Shockline's to remove.
        File.AppendAllText(_box["out/earlier-1/solution.csv"], "my notes");
        _box.Run("run", "sod", "--resume").Expect(0);
        Assert.Equal(["dataset.h5", "earlier-1", "solution.csv", "summary.json"], _box.List("out"));
        Assert.Equal(["solution.csv"], _box.List("out/earlier-1"));
    }

    [Fact]
    public void An_unfinished_run_is_replaced_only_by_a_whole_one_of_its_case()
    {
        _box.Interrupt("run", "sod");
        _box.Run("run", "sod").Expect(0);
        Assert.Equal(["solution.csv", "summary.json"], _box.List("out"));
        byte[] whole = _box.Bytes("out/solution.csv");

        _box.Interrupt("run", "sod");
        _box.Run("run", "hump").Expect(0, "earlier-2");
        _box.Run("run", "hump").Expect(0);
        _box.Run("run", "sod", "--resume", "--out", _box["out/earlier-2"]).Expect(0, "resuming from");
        Assert.Equal(whole, _box.Bytes("out/earlier-2/solution.csv"));
    }

    [Fact]
    public void A_comparison_in_which_every_method_fails_keeps_the_one_before()
    {
        _box.Run("compare", "steep-front", "--with", "tg3").Expect(0);
        byte[][] first = Contents("out");
        _box.Run("compare", "steep-front", "--with", "tg2").Expect(3, "earlier-1");
        Assert.Equal(first, Contents("out/earlier-1"));
        _box.Run("compare", "steep-front", "--with", "tg3").Expect(0);
        Assert.Equal(["compare.csv"], _box.List("out"));
    }

    [Fact]
    public void A_list_cannot_have_files_outside_its_folder_removed()
    {
        Directory.CreateDirectory(_box["out/earlier-1"]);
        _box.Write("mine.txt", "mine");
        _box.Write("out/.shockline", "earlier-1/../../mine.txt\topen\trun\n../mine.txt\topen\trun\n");
        _box.Run("run", "hump").Expect(0);
        Assert.Equal("mine", File.ReadAllText(_box["mine.txt"]));
    }

    [Fact]
    public void A_folder_that_is_in_use_is_refused()
    {
        using var other = new Files.OutputFolder(_box.Out, "run", []);
        _box.Run("run", "hump").Expect(2, "another Shockline command");
    }

    [Theory]
    [InlineData("run hump", "out")]
    [InlineData("run hump", "out/new")]
    [InlineData("sweep vanishing-viscosity --set cells=16", "out")]
    [UnsupportedOSPlatform("windows")]
    public void A_read_only_folder_is_called_so(string line, string folder)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no file modes");
        _box.Run(line.Split(' ')).Expect(0);
        byte[][] before = Contents("out");

        // Root may write anywhere, until it gives up that right.
        string[] command =
        [
            .. Environment.IsPrivilegedProcess
                ? [Sandbox.NeedProgram("setpriv"), "--bounding-set=-dac_override"]
                : Array.Empty<string>(),
            Sandbox.Executable,
            .. line.Split(' '),
            "--out",
            folder,
        ];
        File.SetUnixFileMode(_box.Out, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Result result = Sandbox.Finish(_box.Start(command[0], command[1..]));
        File.SetUnixFileMode(_box.Out, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        Assert.DoesNotContain("space", result.Expect(1, "read-only", "--out").Error);
        Assert.Equal(before, Contents("out"));
    }

    [Fact]
    public void Only_a_full_disk_is_told_to_free_space()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "there is no /dev/full");
        Assert.Contains(
            "Free some space",
            App.Explain(Assert.Throws<IOException>(() => File.WriteAllText("/dev/full", "x"))).Message
        );
        _box.Write("file", "");
        Assert.DoesNotContain("space", _box.Run("run", "hump", "--out", _box["file/inside"]).Expect(1, "--out").Error);
    }

    private byte[][] Contents(string folder) =>
        [
            .. _box.List(folder)
                .Where(name => File.Exists(_box[$"{folder}/{name}"]))
                .Select(name => _box.Bytes($"{folder}/{name}")),
        ];
}
