using System.Text.Json.Nodes;
using PureHDF;
using Shockline.Files;

namespace Shockline.Tests;

/// <summary>Files that version 1.0.0 stored. They must keep opening, so these fixtures are never regenerated.</summary>
public sealed class CompatibilityTests : IDisposable
{
    private static readonly string Stored = Path.Combine(Sandbox.Fixtures, "format-1");
    private static readonly string CaseFile = Path.Combine(Stored, "case.toml");
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void The_case_gives_its_stored_solution_and_a_summary_with_every_stored_key()
    {
        _box.Run("run", CaseFile).Expect(0);
        Assert.InRange(Distance(Values(Path.Combine(Stored, "run")), Values(_box.Out)), 0, 1e-12);
        static IEnumerable<string> Keys(JsonNode node) =>
            node is JsonObject table
                ? table.SelectMany(item => Keys(item.Value).Select(key => $"{item.Key}.{key}").Append(item.Key))
                : [];
        Assert.Empty(Keys(JsonNode.Parse(File.ReadAllText(Path.Combine(Stored, "run", "summary.json")))).Except(Keys(_box.Summary)));
    }

    [Fact]
    public void The_stored_solution_serves_as_initial_data()
    {
        _box.Run("run", CaseFile, "--set", "initial.u=", "--set", "initial.file=run/solution.csv").Expect(0);
        Assert.InRange(Distance(Values(Path.Combine(Stored, "run"))[^16..], Values(_box.Out)[..16]), 0, 1e-14);
    }

    [Fact]
    public void The_stored_checkpoint_resumes()
    {
        Restore("interrupted-run");
        _box.Run("run", CaseFile, "--resume").Expect(0, "resuming from t = 0.");
        Assert.InRange(Distance(Values(Path.Combine(Stored, "run")), Values(_box.Out)), 0, 1e-12);
    }

    [Fact]
    public void The_stored_unfinished_dataset_resumes_to_the_stored_whole_one()
    {
        Restore("interrupted-sweep");
        _box.Run("sweep", CaseFile, "--resume").Expect(0, "1 of 4 samples are done");
        using var old = H5File.OpenRead(Path.Combine(Stored, "sweep", "dataset.h5"));
        using var now = H5File.OpenRead(_box["out/dataset.h5"]);
        Assert.All(["u", "nu", "a", "x", "t", "error_max"], name =>
            Assert.InRange(Distance(old.Dataset(name).Read<double[]>(), now.Dataset(name).Read<double[]>()), 0, 1e-12)
        );
    }

    private static double[] Values(string folder) =>
        [.. SolutionCsv.Read(Path.Combine(folder, "solution.csv"), ["u"]).SelectMany(frame => frame.Values[0])];

    private void Restore(string folder)
    {
        Directory.CreateDirectory(_box.Out);
        foreach (string file in Directory.GetFiles(Path.Combine(Stored, folder)))
            File.Copy(file, Path.Combine(_box.Out, Path.GetFileName(file)));
    }
}
