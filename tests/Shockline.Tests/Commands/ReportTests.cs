using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Shockline.Files;

namespace Shockline.Tests;

public sealed class ReportTests : IDisposable
{
    private const string Hostile = "</script><img src=x onerror='document.title=1'><b>@@";
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public void The_page_plays_toggles_zooms_and_hovers_and_keeps_names_as_text()
    {
        string file = _box.Write(
            "case.toml",
            Examples
                .Text("burgers-step")
                .Replace("A Burgers shock", Hostile)
                .Replace("\"MacCormack\"", $"\"{Hostile}\"")
        );
        _box.Run("compare", file, "--report").Expect(0);
        JsonNode seen = Browse(
            """
            const plot = document.querySelector("#profiles > div"), seen = { title: byId("title").textContent, curves: plot.data.length, clock: byId("clock").textContent };
            Plotly.Fx.hover(plot, { xval: 2.5 });
            await new Promise(done => setTimeout(done, 300));
            seen.hover = plot.querySelector(".hoverlayer").textContent;
            await Plotly.relayout(plot, { "xaxis.range": [2, 3] });
            document.querySelector("#toggles input").click();
            seen.afterToggle = plot.data.length;
            byId("play").click();
            seen.rewound = byId("clock").textContent;
            await new Promise(done => setTimeout(done, 5000));
            return { ...seen, played: byId("clock").textContent, zoom: plot.layout.xaxis.range, injected: document.querySelectorAll("img, b").length,
                     maps: document.querySelectorAll("#rasters .hm").length, rows: byId("table").rows.length, source: byId("case").textContent };
            """
        );
        Assert.StartsWith(Hostile, (string)seen["title"]);
        Assert.Contains(Hostile, (string)seen["hover"]);
        Assert.Contains(Hostile, (string)seen["source"]);
        Assert.Equal(
            (6, 5, 0, 1, 6),
            ((int)seen["curves"], (int)seen["afterToggle"], (int)seen["injected"], (int)seen["maps"], (int)seen["rows"])
        );
        Assert.Equal(
            ("t = 1", "t = 0", "t = 1", "[2,3]"),
            ((string)seen["clock"], (string)seen["rewound"], (string)seen["played"], seen["zoom"].ToJsonString())
        );
    }

    [Fact]
    public void A_convergence_report_has_its_log_log_plot()
    {
        _box.Run("converge", "sod", "--set", "cells=50", "--levels", "3", "--report").Expect(0);
        Assert.Equal(
            """["log",3,4]""",
            Browse(
                    """return [byId("panels").firstChild.layout.xaxis.type, byId("panels").children.length, byId("toggles").children.length];"""
                )
                .ToJsonString()
        );
    }

    [Fact]
    public void A_million_cells_make_a_small_page_with_a_sharp_shock()
    {
        _box.Run("run", "sod", "--set", "cells=1000000", "--set", "end=2e-6", "--set", "outputs=1", "--report")
            .Expect(0);
        Assert.InRange(new FileInfo(_box["out/report.html"]).Length, 1e6, 1e7);
        JsonNode width = Browse(
            """
            const { x, y } = document.querySelector("#profiles > div").data[0];
            return x[y.findIndex(rho => rho < 0.13)] - x[y.findLastIndex(rho => rho > 0.99)];
            """
        );
        Assert.InRange((double)width, 0, 2e-5);
    }

    // Runs a script at the end of the page in headless Chromium, and returns its result. Any error on the page fails it.
    private JsonNode Browse(string script)
    {
        string browser = Sandbox.NeedProgram("chromium", "chromium-browser", "google-chrome");
        string page =
            File.ReadAllText(_box["out/report.html"])
                .Replace("<h1 ", "<script>const errors = []; onerror = text => errors.push(text);</script><h1 ")
            + $$"""
                <script>(async () => { {{script}} })().catch(error => errors.push(String(error))).then(value => {
                  document.body.innerHTML = "<pre id='result'></pre>";
                  byId("result").textContent = JSON.stringify({ value, errors });
                });</script>
                """;
        string[] flags =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            $"--user-data-dir={_box["profile"]}",
            "--virtual-time-budget=20000",
            "--dump-dom",
            .. Cli.Job.If(Environment.IsPrivilegedProcess, "--no-sandbox"),
            new Uri(_box.Write("page.html", page)).AbsoluteUri,
        ];
        JsonNode result = JsonNode.Parse(
            WebUtility.HtmlDecode(
                Regex
                    .Match(Sandbox.Finish(_box.Start(browser, flags)).Output, "<pre id=\"result\">(.*?)</pre>")
                    .Groups[1]
                    .Value
            )
        );
        Assert.Empty(result["errors"].AsArray());
        return result["value"];
    }
}
