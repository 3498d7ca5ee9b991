using System.Text.Json.Nodes;
using PureHDF;
using Shockline.Files;

namespace Shockline.Tests;

/// <summary>Cases that are longer than an HDF5 attribute.</summary>
public sealed class LargeCaseTests : IDisposable
{
    private static readonly string[] Sweep = ["sweep", "vanishing-viscosity", "--set", "cells=8", "--set", "end=1"];
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("output.points", 2600, true)]
    [InlineData("time.outputs", 2600, true)]
    [InlineData("sweep.vary.nu", 2600, true)]
    [InlineData("output.points", 20_000, false)]
    [InlineData("time.outputs", 5000, false)]
    public void A_long_list_is_stored_whole_and_the_attribute_stays_JSON(string key, int count, bool fitsAttribute)
    {
        string[] arguments = [.. Sweep, "--set", $"{key}={List(count)}"];
        _box.Run(arguments).Expect(0);
        using (var file = H5File.OpenRead(_box["out/dataset.h5"]))
        {
            JsonNode attribute = JsonNode.Parse(file.Attribute("case").Read<byte[]>());
            Assert.Equal("burgers", (string)attribute["equation"]["kind"]);
            Assert.Equal(fitsAttribute, !file.LinkExists("case_json"));
            JsonNode whole = fitsAttribute ? attribute : JsonNode.Parse(file.Dataset("case_json").Read<byte[]>());
            Assert.Equal(count, key.Split('.').Aggregate(whole, (table, name) => table[name]).AsArray().Count);
            Assert.True(JsonNode.DeepEquals(_box.Summary["case"], whole));
        }

        _box.Run([.. arguments, "--resume"]).Expect(0, "samples are done");
    }

    [Fact]
    public void Xarray_reads_the_attribute_and_the_whole_case()
    {
        _box.Run([.. Sweep, "--set", $"output.points={List(5000)}"]).Expect(0);
        Result read = _box.Python(
            """
            import json, xarray
            data = xarray.open_dataset("out/dataset.h5", engine="h5netcdf")
            print(json.loads(bytes(data.attrs["case"]))["output"]["points"])
            print(json.loads(bytes(data.case_json.values))["output"]["points"] == list(data.x.values))
            """
        );
        Assert.Equal("see case_json\nTrue\n", read.Output);
    }

    [Fact]
    public void A_case_of_any_shape_and_of_any_length_near_the_limit_can_be_written()
    {
        JsonObject ManyNames() =>
            new(Enumerable.Range(0, 1000).Select(k => KeyValuePair.Create(new string('p', 90) + k, (JsonNode)k)));
        IEnumerable<JsonObject> cases = Enumerable
            .Range(0, 40)
            .Select(k => new JsonObject { ["title"] = new string('é', 32_650 + 4 * k), ["format"] = 1 })
            .Append(new JsonObject { ["parameters"] = ManyNames(), ["format"] = 1 });
        foreach (JsonObject description in cases)
        {
            CaseAttribute stored = CaseAttribute.Of(description);
            new H5File { Attributes = { ["case"] = stored.Bytes } }.Write(_box["case.h5"]);
            using var file = H5File.OpenRead(_box["case.h5"]);
            Assert.Equal(1, (int)JsonNode.Parse(file.Attribute("case").Read<byte[]>())["format"]);
            Assert.True(JsonNode.DeepEquals(description, JsonNode.Parse(stored.Whole ?? stored.Bytes)));
        }
    }

    private static string List(int count) =>
        $"[{string.Join(", ", Enumerable.Range(1, count).Select(k => SafeText.RoundTrip(k / (count + 1.0))))}]";
}
