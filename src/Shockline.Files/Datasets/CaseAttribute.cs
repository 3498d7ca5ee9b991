using System.Text;
using System.Text.Json.Nodes;

namespace Shockline.Files;

/// <summary>A dataset's case, as JSON that fits an HDF5 attribute.</summary>
/// <param name="Bytes">The attribute: always valid JSON, and the whole case if that can be.</param>
/// <param name="Whole">The whole case for <see cref="ArrayName"/>; null if the attribute has it.</param>
internal sealed record CaseAttribute(byte[] Bytes, byte[]? Whole)
{
    public const string ArrayName = "case_json";

    // An attribute holds 65,535 bytes with its name and shape. netCDF readers pass over one of variable length.
    private const int MostBytes = 65_400;

    // Shortening a value of less than this would save next to nothing.
    private const int ShortValue = 64;

    /// <summary>Leaves out the indentation if need be, and then the longest values, each for a pointer to the whole case.</summary>
    public static CaseAttribute Of(JsonObject description)
    {
        byte[] indented = Encoding.UTF8.GetBytes(Json.Text(description));
        if (indented.Length <= MostBytes)
            return new(indented, null);
        byte[] whole = Compact(description);
        if (whole.Length <= MostBytes)
            return new(whole, null);

        // Lists and texts go first, longest first. Whole tables go only if their many short entries are too much.
        JsonNode abridged = description.DeepClone();
        int length = Abridge(Values(abridged), whole.Length);
        Abridge(abridged.AsObject().Select(table => table.Value).OfType<JsonNode>(), length);
        return new(Compact(abridged), whole);
    }

    private static int Abridge(IEnumerable<JsonNode> nodes, int length)
    {
        var sized = nodes
            .Select(node => (Node: node, Size: Compact(node).Length))
            .Where(value => value.Size > ShortValue);
        foreach (var (node, size) in sized.OrderByDescending(value => value.Size).ToList())
        {
            if (length <= MostBytes)
                break;
            JsonNode pointer = $"see {ArrayName}";
            length -= size - Compact(pointer).Length;
            node.Parent![node.GetPropertyName()] = pointer;
        }

        return length;
    }

    private static IEnumerable<JsonNode> Values(JsonNode? node) =>
        node switch
        {
            null => [],
            JsonObject table => table.SelectMany(item => Values(item.Value)),
            _ => [node],
        };

    private static byte[] Compact(JsonNode node) => Encoding.UTF8.GetBytes(Json.Compact(node));
}
