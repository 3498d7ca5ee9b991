using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace Shockline.Files;

internal static class Json
{
    /// <summary>JSON has no NaN or infinity; they become null.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public static JsonArray List(IEnumerable<double> values) => [.. values.Select(value => Number(value))];

    public static JsonArray List(IEnumerable<string> values) => [.. values.Select(value => (JsonNode)value)];

    public static JsonArray List(IEnumerable<JsonNode?> values) => [.. values];

    public static JsonObject Table<T>(IEnumerable<string> names, IEnumerable<T> values, Func<T, JsonNode?> convert) =>
        new(names.Zip(values, (name, value) => KeyValuePair.Create(name, convert(value))));

    public static JsonObject Of(ErrorNorms norms) =>
        new()
        {
            ["mean"] = Number(norms.Mean),
            ["l2"] = Number(norms.L2),
            ["max"] = Number(norms.Max),
        };

    /// <param name="node">What to write.</param>
    /// <param name="forPage">Whether it goes into HTML, where it must be compact and hold no angle bracket.</param>
    public static string Text(JsonNode node, bool forPage = false)
    {
        var bytes = new MemoryStream();
        JavaScriptEncoder encoder = forPage
            ? JavaScriptEncoder.Create(UnicodeRanges.BasicLatin)
            : JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        using (
            var writer = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions
                {
                    Indented = !forPage,
                    NewLine = "\n",
                    Encoder = encoder,
                }
            )
        )
            node.WriteTo(writer);
        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }
}
