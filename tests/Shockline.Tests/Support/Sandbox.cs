using System.Diagnostics;
using System.Text.Json.Nodes;
using Shockline.Cli;

namespace Shockline.Tests;

internal sealed record Result(int Code, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output);

    public Result Expect(int code, params string[] words)
    {
        Assert.True(Code == code, $"exit code {Code}, not {code}: {Error}");
        Assert.All(words, word => Assert.Contains(word, Error));
        Assert.DoesNotContain("   at ", Error);
        return this;
    }
}

/// <summary>A scratch folder, with a space and an accent in its name, in which to use the command.</summary>
internal sealed class Sandbox : IDisposable
{
    public static readonly string Repository = FindRepository();
    public static readonly string Fixtures = Path.Combine(Repository, "tests", "Shockline.Tests", "Fixtures");
    public static readonly string Executable = Path.Combine(
        AppContext.BaseDirectory,
        OperatingSystem.IsWindows() ? "shockline.exe" : "shockline"
    );

    public string Folder { get; } = Directory.CreateTempSubdirectory("shockline é ").FullName;

    public string Out => this["out"];

    public JsonNode Summary => JsonNode.Parse(File.ReadAllText(this["out/summary.json"]));

    public string this[string name] => Path.Combine(Folder, name);

    public static Result Call(string[] arguments, bool isInteractive = false, CancellationToken interruption = default)
    {
        using StringWriter output = new(),
            error = new();
        return new(
            App.Run(arguments, new Terminal(output, error, isInteractive, interruption)),
            output.ToString(),
            error.ToString()
        );
    }

    /// <summary>A program on the PATH. Where it is missing the test is skipped, except in CI.</summary>
    public static string NeedProgram(params string[] names)
    {
        string found = names
            .SelectMany(name =>
                Environment
                    .GetEnvironmentVariable("PATH")
                    .Split(Path.PathSeparator)
                    .Select(folder => Path.Combine(folder, name))
            )
            .FirstOrDefault(File.Exists);
        return Need(names[0], found);
    }

    public static string Need(string what, string found)
    {
        Assert.False(
            found is null && Environment.GetEnvironmentVariable("SHOCKLINE_TEST_ALL") is not null,
            $"{what} is missing"
        );
        Assert.SkipWhen(found is null, $"{what} is not installed");
        return found;
    }

    /// <summary>Runs a script in a Python that has h5py and xarray.</summary>
    public Result Python(string script)
    {
        string python = Need(
            "Python with h5py and xarray",
            new[] { "/usr/bin/python3", "/usr/local/bin/python3" }
                .Where(File.Exists)
                .FirstOrDefault(candidate =>
                    Finish(Start(candidate, ["-c", "import h5py, xarray, h5netcdf"])).Code == 0
                )
        );
        return Finish(Start(python, ["-c", script])).Expect(0);
    }

    /// <summary>Runs a command into <see cref="Out"/>, as if Ctrl-C came at once.</summary>
    public Result Interrupt(params string[] arguments) =>
        Call([.. arguments, "--out", Out, "--no-plot"], interruption: new CancellationToken(true)).Expect(130);

    /// <summary>The names in a folder, without Shockline's list.</summary>
    public string[] List(string folder) =>
        [
            .. Directory
                .GetFileSystemEntries(this[folder])
                .Select(Path.GetFileName)
                .Except([".shockline"])
                .Order(StringComparer.Ordinal),
        ];

    public byte[] Bytes(string name) => File.ReadAllBytes(this[name]);

    /// <summary>Copies a stored folder of results to <see cref="Out"/>.</summary>
    public void Restore(string fixture)
    {
        Directory.CreateDirectory(Out);
        foreach (string file in Directory.GetFiles(Path.Combine(Fixtures, fixture)))
            File.Copy(file, Path.Combine(Out, Path.GetFileName(file)));
    }

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    /// <summary>Runs a command in this process, into <see cref="Out"/> and without pictures.</summary>
    public Result Run(params string[] arguments) => Draw([.. arguments, "--no-plot"]);

    public Result Draw(params string[] arguments) =>
        Call([.. arguments, .. arguments.Contains("--out") ? Array.Empty<string>() : ["--out", Out]]);

    public Process Start(
        string program,
        IEnumerable<string> arguments,
        params (string Name, string Value)[] environment
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        return Process.Start(start);
    }

    public static Result Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
                process.Kill(entireProcessTree: true);
            process.WaitForExit();
            return new(process.ExitCode, output.Result, error.Result);
        }
    }

    public static void WaitUntil(Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(2)));

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static string FindRepository()
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "Shockline.slnx")))
            folder = Path.GetDirectoryName(folder);
        return folder;
    }
}
