using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Shockline.Benchmarks;

/// <summary>Runs programs from the repository's root, and prints Markdown tables.</summary>
internal static class Tool
{
    public const string Folder = "artifacts/benchmark";
    public const string Results = $"{Folder}/results";
    public const string Command = $"{Folder}/shockline";

    public static (string Output, double Seconds, long PeakBytes) Run(string program, string arguments)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true }
        )!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(50))
            peak = Math.Max(peak, PeakBytes(process));
        return process.ExitCode == 0
            ? (output.Result, clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException($"{program} {arguments} failed");
    }

    /// <summary>Solves one of the workloads, and returns its summary.</summary>
    public static (JsonNode Summary, double Seconds, long PeakBytes) Solve(string workload, string options)
    {
        var (output, seconds, peak) = Run(
            Command,
            $"run benchmarks/workloads/{workload}.toml --out {Results} --no-plot --no-exact --json {options}"
        );
        return (JsonNode.Parse(output)!, seconds, peak);
    }

    public static double Median(IEnumerable<double> values) =>
        MathNet.Numerics.Statistics.Statistics.Median(values.ToArray());

    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
