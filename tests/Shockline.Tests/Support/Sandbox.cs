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
        return new(App.Run(arguments, new Terminal(output, error, isInteractive, interruption)), output.ToString(), error.ToString());
    }

    /// <summary>A program on the PATH. Where it is missing the test is skipped, except in CI.</summary>
    public static string NeedProgram(params string[] names)
    {
        string found = names
            .SelectMany(name =>
                Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name))
            )
            .FirstOrDefault(File.Exists);
        return Need(names[0], found);
    }

    public static string Need(string what, string found)
    {
        Assert.False(found is null && Environment.GetEnvironmentVariable("SHOCKLINE_TEST_ALL") is not null, $"{what} is missing");
        Assert.SkipWhen(found is null, $"{what} is not installed");
        return found;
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

    public Process Start(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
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

    public static void WaitUntil(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(2)));

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static string FindRepository()
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "Shockline.slnx")))
            folder = Path.GetDirectoryName(folder);
        return folder;
    }
}
