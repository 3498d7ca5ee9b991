using System.Text.Json.Nodes;

namespace Shockline.Files;

/// <summary>A value of a case file, with where it and its key stand. It holds text, a number, a truth value, a list or a table.</summary>
internal sealed record Entry(object Value, Location Where, Location KeyWhere)
{
    public OrderedDictionary<string, Entry>? Table => Value as OrderedDictionary<string, Entry>;

    public List<Entry>? List => Value as List<Entry>;

    public string? Text => Value as string;

    /// <summary>The keys of a table; none for any other value.</summary>
    public IEnumerable<KeyValuePair<string, Entry>> Items => Table ?? [];

    public Entry? this[string key] => Table?.GetValueOrDefault(key);

    public static Entry EmptyTable(Location where) => new(new OrderedDictionary<string, Entry>(), where, where);

    /// <summary>The entry on a dotted path, or the last table on the way to it.</summary>
    public Entry Nearest(string path) =>
        path.Split('.')
            .Aggregate((Entry: this, IsLost: false), (at, key) =>
                !at.IsLost
                && at.Entry.Items.FirstOrDefault(item => Spelling.Latin(item.Key) == Spelling.Latin(key)).Value
                    is { } next
                    ? (next, false)
                    : (at.Entry, true)
            )
            .Entry;

    public JsonNode? ToJson() =>
        Value switch
        {
            string text => text,
            long whole => whole,
            double number => double.IsFinite(number) ? number : null,
            bool flag => flag,
            List<Entry> list => new JsonArray([.. list.Select(entry => entry.ToJson())]),
            _ => new JsonObject(Items.Select(item => KeyValuePair.Create(item.Key, item.Value.ToJson()))),
        };
}
