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

    public static string Text(JsonNode node) =>
        Write(node, isIndented: true, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);

    public static string Compact(JsonNode node) =>
        Write(node, isIndented: false, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);

    /// <summary>For HTML, where it must hold no angle bracket.</summary>
    public static string ForPage(JsonNode node) =>
        Write(node, isIndented: false, JavaScriptEncoder.Create(UnicodeRanges.BasicLatin));

    private static string Write(JsonNode node, bool isIndented, JavaScriptEncoder encoder)
    {
        var bytes = new MemoryStream();
        using (
            var writer = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions
                {
                    Indented = isIndented,
                    NewLine = "\n",
                    Encoder = encoder,
                }
            )
        )
            node.WriteTo(writer);
        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }
}
