using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Shockline.Files;

/// <summary>Reads TOML into entries that know their places, and explains the slips that people make in it.</summary>
internal sealed partial class TomlReader
{
    /// <summary>Far deeper than any key of a case.</summary>
    public const int DeepestKey = 16;

    // The patterns that explain a slip look at no more of a line than this.
    private const int HintedLetters = 300;

    private readonly string _name;
    private readonly string[] _lines;
    private readonly List<Complaint> _complaints = [];
    private readonly HashSet<Entry> _declared = new(ReferenceEqualityComparer.Instance);

    private TomlReader(string name, string text) => (_name, _lines) = (name, text.Split('\n'));

    /// <exception cref="InputException">The text is not TOML.</exception>
    public static Entry Read(string text, string name)
    {
        var reader = new TomlReader(name, text);
        Entry root = Entry.EmptyTable(new Location(name, 1));
        DocumentSyntax document = reader.Parse(text);
        reader.Fill(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
            reader.Fill(reader.Open(root, table), table.Items);
        return reader._complaints.Count > 0 ? throw new InputException(reader._complaints) : root;
    }

    private static string Hint(string line, string fallback)
    {
        string straight = string.Concat(line.Select(c => c is '“' or '”' or '„' or '«' or '»' or '‘' or '’' ? '"' : c));
        if (straight != line)
            return $"quotes must be straight. Write: {straight.Trim()}";
        if (line.Contains('−', StringComparison.Ordinal) && !line.Contains('"', StringComparison.Ordinal))
            return $"a number takes the plain minus sign. Write: {line.Replace('−', '-').Trim()}";
        if (DecimalComma().Match(line) is { Success: true } comma)
            return $"decimals take a point, not a comma. Write: {comma.Result("$`$1.$2$'").Trim()}";
        if (
            BareDecimal().Replace(line, match => match.Value.StartsWith('.') ? "0." : ".0") is var padded
            && padded != line
            && !line.Contains('"', StringComparison.Ordinal)
        )
            return $"a decimal point needs a digit on each side. Write: {padded.Trim()}";
        if (BareValue().Match(line) is { Success: true } bare)
            return $"names and formulas go in quotes. Write: {bare.Result("$1\"$2\"").Trim()}";
        if (line.Contains('\\', StringComparison.Ordinal))
            return "a backslash starts an escape within double quotes. Write paths with '/', or in single quotes.";
        return $"{fallback.TrimEnd('.')}. Each line is a [table], a key = value or a # comment, with text in \"quotes\" and every bracket closed.";
    }

    [GeneratedRegex(@"(=\s*[-+]?\d+),(\d)")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"(?<![\w.])\.(?=\d)|(?<=[=\[,\s-]\d{1,20})\.(?![\d*^/])")]
    private static partial Regex BareDecimal();

    [GeneratedRegex(@"^(\s*[\w.-]+\s*=\s*)([^\s""'\[{#][^""#]*?)\s*(#.*)?$")]
    private static partial Regex BareValue();

    private DocumentSyntax Parse(string text)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, _name, validate: false);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException(
                new Location(_name, 1),
                $"this is not a case file that can be read: {Spelling.Shorten(error.Message, Spelling.LongQuote)}"
            );
        }

        if (!document.HasErrors)
            return document;
        throw new InputException([
            .. document
                .Diagnostics.Where(found => found.Kind == DiagnosticMessageKind.Error)
                .Select(found => (Where: At(found.Span), found.Message))
                .DistinctBy(found => found.Where.Line)
                .Take(Binding.MostComplaints)
                .Select(found => new Complaint(
                    found.Where,
                    Hint(
                        Spelling.Shorten(found.Where.LineText, HintedLetters),
                        Spelling.Shorten(found.Message, Spelling.LongQuote)
                    )
                )),
        ]);
    }

    private Location At(SourceSpan span)
    {
        int line = span.Start.Line < 0 ? _lines.Length - 1 : Math.Min(span.Start.Line, _lines.Length - 1);
        return new Location(_name, line + 1, Math.Max(0, span.Start.Column) + 1, _lines[line]);
    }

    private (Entry Parent, string Key, Location Where) Descend(Entry table, KeySyntax key)
    {
        BareKeyOrStringValueSyntax[] parts = [key.Key!, .. key.DotKeys.Select(dotted => dotted.Key!)];
        static string Name(BareKeyOrStringValueSyntax part) =>
            (part is BareKeySyntax bare ? bare.Key?.Text : ((StringValueSyntax)part).Value) ?? "";
        if (parts.Length > DeepestKey)
            throw new InputException(At(key.Span), $"this key has more than the limit of {DeepestKey} parts.");
        foreach (BareKeyOrStringValueSyntax part in parts[..^1])
        {
            table.Table!.TryAdd(Name(part), Entry.EmptyTable(At(part.Span)));
            Entry next = table[Name(part)]!.List?.LastOrDefault() ?? table[Name(part)]!;
            table = next.Table is null ? Twice(Name(part), At(part.Span), next) : next;
        }

        return (table, Name(parts[^1]), At(parts[^1].Span));
    }

    private Entry Open(Entry root, TableSyntaxBase syntax)
    {
        var (parent, key, where) = Descend(root, syntax.Name!);
        Entry table = Entry.EmptyTable(where);
        parent.Table!.TryAdd(key, syntax is TableArraySyntax ? new Entry(new List<Entry>(), where, where) : table);
        Entry found = parent[key]!;
        if (syntax is not TableArraySyntax)
            return found.Table is not null && _declared.Add(found) ? found : Twice(key, where, found);
        found.List?.Add(table);
        return found.List is null ? Twice(key, where, found) : table;
    }

    private Entry Fill(Entry table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            var (parent, key, where) = Descend(table, pair.Key!);
            if (!parent.Table!.TryAdd(key, Convert(pair.Value!, where)))
                Twice(key, where, parent[key]!);
        }

        return table;
    }

    private Entry Twice(string key, Location where, Entry first)
    {
        _complaints.Add(
            new(
                where,
                $"'{Spelling.Shorten(key)}' is already given on line {first.KeyWhere.Line}. Keep one of the two."
            )
        );
        return Entry.EmptyTable(where);
    }

    private Entry Convert(ValueSyntax value, Location keyWhere) =>
        value is InlineTableSyntax inline
            ? Fill(Entry.EmptyTable(At(value.Span)), inline.Items.Select(item => item.KeyValue!)) with
            {
                KeyWhere = keyWhere,
            }
            : new Entry(
                value switch
                {
                    StringValueSyntax text => text.Value ?? "",
                    IntegerValueSyntax whole => (object)whole.Value,
                    FloatValueSyntax number => number.Value,
                    BooleanValueSyntax flag => flag.Value,
                    ArraySyntax array => List(array),
                    _ => throw new InputException(
                        At(value.Span),
                        "this reads as a date. Write a number, or put text in quotes."
                    ),
                },
                At(value.Span),
                keyWhere
            );

    private List<Entry> List(ArraySyntax array)
    {
        List<Entry> items = [.. array.Items.Select(item => Convert(item.Value!, At(item.Value!.Span)))];

        // [0,1, 0,5] is valid TOML, and would silently be four numbers.
        bool Touch(int k) =>
            items[k].Where is { Column: > 2 } at
            && at.Column - 2 < at.LineText.Length
            && at.LineText[at.Column - 2] == ',';
        int tight = Enumerable.Range(1, Math.Max(0, items.Count - 1)).Count(Touch);
        if (
            items.Count > 2
            && items.TrueForAll(item => item.Value is long)
            && tight > 0
            && tight < items.Count - 1
            && items[0].Where.Line == items[^1].Where.Line
        )
            _complaints.Add(
                new(
                    At(array.Span),
                    "these look like decimal commas. Decimals take a point, as in [0.1, 0.5]; for whole numbers, put a space after every comma."
                )
            );
        return items;
    }
}
