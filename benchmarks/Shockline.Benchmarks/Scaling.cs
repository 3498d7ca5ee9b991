using System.Text.Json.Nodes;

namespace Shockline.Benchmarks;

/// <summary>Times large grids, threads, whole commands and a sweep.</summary>
internal static class Scaling
{
    public static void PrintGrids()
    {
        Tool.Header("workload", "ns at 10⁴ cells", "ns at 10⁷", "ratio", "bytes a cell", "two threads at 10⁵", "at 10⁶");
        foreach (var (name, work) in new[] { ("burgers", 1e9), ("weno", 1.5e8), ("sod", 1.5e8), ("newton", 8e7) })
        {
            // The end is set so that each grid does about the same work.
            (double Nanoseconds, long Bytes) Measure(double cells, int threads, string more = "--set output.points=3")
            {
                double end = name == "newton" ? Math.Min(0.5, 1e-3 * Math.Ceiling(work / cells)) : work / cells / cells / 2;
                var (summary, _, bytes) = Tool.Solve(name, $"--set cells={cells} --set end={end} --threads {threads} {more}");
                return (
                    1e9 * (double)summary["solve_seconds"]! / cells / (double)summary[name == "newton" ? "iterations" : "steps"]!,
                    bytes
                );
            }

            double Typical(int turns, Func<double> measure) => Tool.Median(Enumerable.Range(0, turns).Select(_ => measure()));
            string Gain(double cells) =>
                name == "newton" ? "" : $"{Typical(7, () => Measure(cells, 1).Nanoseconds / Measure(cells, 2).Nanoseconds):F2}";
            double small = Typical(5, () => Measure(1e4, 1).Nanoseconds),
                large = Typical(3, () => Measure(1e7, 1).Nanoseconds);
            Tool.Row(
                name,
                $"{small:F2}",
                $"{large:F2}",
                $"{large / small:F2}",
                $"{(Measure(1e7, 1, "").Bytes - Measure(1e4, 1, "").Bytes) / 1e7:F0}",
                Gain(1e5),
                Gain(1e6)
            );
        }
    }

    public static void PrintCommand()
    {
        double Seconds(string arguments) =>
            Tool.Median(Enumerable.Range(0, 15).Select(_ => Tool.Run(Tool.Command, $"run {arguments} --out {Tool.Results}").Seconds));
        Tool.Header("whole command", "seconds");
        foreach (string arguments in new[] { "hump --no-plot", "hump", "sod --set cells=200 --no-plot", "sod --set cells=200" })
            Tool.Row($"`run {arguments}`", $"{Seconds(arguments):F2}");
        const string Wide = "sine-shock --set cells=100000 --set end=1e-6 --no-plot --no-exact --threads 1 --set outputs=";
        Tool.Row("a million more CSV rows, on one thread", $"{Seconds(Wide + "11") - Seconds(Wide + "1"):F2}");
    }

    public static void PrintSweep()
    {
        Tool.Header("samples", "threads", "seconds", "peak MB");
        foreach (var (samples, threads) in new[] { (1000, 1), (1000, 2), (10_000, 2) })
        {
            var (output, seconds, bytes) = Tool.Run(
                Tool.Command,
                $"sweep pdebench-burgers --set samples={samples} --threads {threads} --no-plot --json --out {Tool.Folder}/sweep"
            );
            Tool.Row($"{(int)JsonNode.Parse(output)!["completed"]!:N0}", threads, $"{seconds:F1}", $"{bytes / 1e6:F0}");
            Directory.Delete($"{Tool.Folder}/sweep", recursive: true);
        }
    }
}
