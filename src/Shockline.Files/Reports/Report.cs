using System.Buffers.Text;
using System.Net;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Shockline.Files;

/// <summary>One HTML page that works offline. Everything from the user reaches it as JSON, and the page's script sets it as text.</summary>
internal sealed record Report(Case Case, IReadOnlyList<Track> Tracks)
{
    public const string FileName = "report.html";

    // With plotly.js at 3.6 MB and the case at most 1 MB, these keep a page under 10 MB.
    private const int CurvePoints = 150_000;
    private const int RasterValues = 200_000;
    private const int CaseLetters = 100_000;

    public IReadOnlyList<(string Label, string Text)> Facts { get; init; } = [];

    public TextTable? Table { get; init; }

    public IReadOnlyList<Heat> Rasters { get; init; } = [];

    public IReadOnlyList<Chart> Charts { get; init; } = [];

    public string ToHtml()
    {
        Assembly plotly = Assembly.LoadFile(Path.Combine(AppContext.BaseDirectory, "plotly.resources"));
        string Library(string ending) =>
            Embedded.Text(
                plotly.GetManifestResourceNames().First(name => name.EndsWith(ending, StringComparison.Ordinal)),
                plotly
            );

        // The page is split at its slots first, so that no text put into one can be taken for another.
        string[] page = Embedded.Text("report.html").Split("@@");
        string[] slots =
        [
            WebUtility.HtmlEncode(Spelling.Shorten(SafeText.OneLine(Case.Title), 200)),
            Embedded.Text("report.css"),
            Json.ForPage(Data()),
            Library(".LICENSE.txt") + Library(".min.js"),
            Embedded.Text("report.js"),
        ];
        return string.Concat(page.Select((part, k) => k % 2 == 0 ? part : slots[k / 2]));
    }

    // In the URL-safe alphabet, which JSON for a page need not escape.
    private static string Packed<T>(T[] values)
        where T : struct => Base64Url.EncodeToString(MemoryMarshal.AsBytes<T>(values));

    private static JsonObject Of(Series series) =>
        new()
        {
            ["name"] = Spelling.Shorten(series.Name),
            ["stroke"] = series.Stroke.Name(),
            ["x"] = Packed(series.X),
            ["y"] = Packed(series.Y),
        };

    private JsonObject Data()
    {
        IReadOnlyList<string> variables = Case.Problem.Equation.Variables;
        int frameStride = 1 + Tracks.Sum(track => track.Snapshots.Count) * variables.Count * 200 / CurvePoints;
        List<Snapshot> Shown(Track track) =>
            [.. track.Snapshots.Where((_, k) => k % frameStride == 0 || k == track.Snapshots.Count - 1)];
        int points = CurvePoints / Math.Max(1, Tracks.Sum(track => Shown(track).Count) * variables.Count);
        int stride = (int)
            Math.Ceiling(Math.Sqrt(Rasters.Sum(heat => (double)heat.Rows.Length * heat.Rows[0].Length) / RasterValues));
        return new JsonObject
        {
            ["title"] = Spelling.Shorten(Case.Title, 500),
            ["version"] = Embedded.Version,
            ["case"] = Spelling.Shorten(
                Case.Source.Text
                    + string.Concat(Case.Source.Changes.Select(change => $"\n# changed on the command line: {change}")),
                CaseLetters
            ),
            ["variables"] = Json.List(variables),
            ["facts"] = Json.List(Facts.Select(fact => Json.List([fact.Label, Spelling.Shorten(fact.Text, 1000)]))),
            ["table"] = Table is null ? null : Json.List(Table.Shown.Select(Json.List)),
            ["tracks"] = Json.List(
                Tracks.Select(track => new JsonObject
                {
                    ["name"] = Spelling.Shorten(track.Name),
                    ["stroke"] = track.Stroke.Name(),
                    ["frames"] = Json.List(
                        Shown(track)
                            .Select(snapshot => new JsonObject
                            {
                                ["t"] = snapshot.Time,
                                ["curves"] = Json.List(snapshot.Curves.Select(curve => Of(curve.Thinned(points)))),
                            })
                    ),
                })
            ),
            ["measured"] = Json.List(
                variables.Select(
                    (_, v) =>
                        Files.Charts.Extras(Case, null, v).Select(series => Of(series.Thinned(1000))).FirstOrDefault()
                )
            ),
            ["rasters"] = Json.List(
                Rasters.Select(heat => new JsonObject
                {
                    ["name"] = heat.Variable,
                    ["extent"] = Json.List([heat.From, heat.To, heat.End]),
                    ["rows"] = Json.List(
                        heat.Rows.Where((_, r) => r % stride == 0)
                            .Select(row =>
                                Packed(row.Where((_, c) => c % stride == 0).Select(value => (float)value).ToArray())
                            )
                    ),
                })
            ),
            ["panels"] = Json.List(
                Charts
                    .SelectMany(chart => chart.Panels)
                    .Select(panel => new JsonObject
                    {
                        ["x"] = panel.XLabel,
                        ["y"] = panel.YLabel,
                        ["logX"] = panel.LogX,
                        ["logY"] = panel.LogY,
                        ["series"] = Json.List(panel.Series.Select(Of)),
                    })
            ),
        };
    }
}
