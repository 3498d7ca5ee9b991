using BenchmarkDotNet.Running;
using Shockline.Benchmarks;

if (args is ["kernels", .. var options])
{
    BenchmarkRunner.Run<StepBenchmarks>(args: options);
    return 0;
}

var tables = new Dictionary<string, Action>
{
    ["race"] = Race.Print,
    ["scale"] = Scaling.PrintGrids,
    ["busy"] = Scaling.PrintBusy,
    ["table"] = Scaling.PrintTable,
    ["command"] = Scaling.PrintCommand,
    ["sweep"] = Scaling.PrintSweep,
    ["accuracy"] = PrintAccuracy,
};
if (args.Length == 0 || !args.All(tables.ContainsKey))
{
    Console.Error.WriteLine(
        $"Start this through benchmarks/run, with any of: {string.Join(", ", tables.Keys)}; or with kernels."
    );
    return 2;
}

Array.ForEach(args, name => tables[name]());
return 0;

static void PrintAccuracy()
{
    Trial[] trials =
    [
        .. Enumerable.Range(0, 600).AsParallel().Select(index => AccuracyStudy.Run(index, budgetSeconds: 10)),
    ];
    Tool.Header(
        "problems",
        "count",
        "success claimed",
        "false claims",
        "median estimate / true error",
        "lowest",
        "worst true error / target"
    );
    foreach (
        var (name, group) in AccuracyStudy
            .Families.Select(family => (family, trials.Where(trial => trial.Family == family).ToArray()))
            .Append(("all", trials))
    )
    {
        Trial[] claimed = Array.FindAll(group, trial => trial.Claimed);
        Tool.Row(
            name,
            group.Length,
            claimed.Length,
            group.Count(trial => trial.IsFalseClaim),
            $"{AccuracyStudy.MedianRatio(group):F1}",
            $"{claimed.Min(trial => trial.Estimate / trial.TrueError):F2}",
            $"{claimed.Max(trial => trial.TrueError / trial.Target.Error):F2}"
        );
    }
}
