using System.Text.RegularExpressions;

namespace Shockline.Files;

/// <summary>Which column holds what; −1 for a column that is not there.</summary>
internal sealed partial record TableHeader(string[] Names, int X, int Time, int[] Variables)
{
    private static readonly Dictionary<string, string[]> Synonyms = new()
    {
        ["x"] = ["position", "distance"],
        ["t"] = ["time"],
        ["rho"] = ["density"],
        ["u"] = ["velocity"],
        ["p"] = ["pressure"],
        ["h"] = ["depth"],
    };

    public bool IsComplete => X >= 0 && !Variables.Contains(-1);

    /// <summary>The columns of a table without a header: x, and then the variables in order.</summary>
    public static TableHeader Plain(IReadOnlyList<string> variables) =>
        new(["x", .. variables], 0, -1, [.. Enumerable.Range(1, variables.Count)]);

    public static TableHeader Read(Location line, char separator, IReadOnlyList<string> variables)
    {
        string text = Units().Replace(Spelling.Shorten(line.LineText, 10_000).TrimStart().TrimStart('#', '%', '!', '/'), "");
        string[] names = TableCells.Split(text, separator);
        if (names.Length < 2 && TableCells.IsComment(line.LineText))
            names = TableCells.Split(text.Replace(',', ' '), TableCells.Spaces);
        string[] bare = [.. names.Select(name => Spelling.Latin(name.Trim('\'')))],
            wanted = [.. variables.Select(Spelling.Latin), "x", "t"];
        int[] columns = [.. wanted.Select(_ => -1)];

        // The closest spelling claims its column first, so that T and t can be told apart.
        Func<string, string, bool>[] rules =
        [
            (name, key) => name == key,
            (name, key) => name.Equals(key, StringComparison.OrdinalIgnoreCase),
            (name, key) =>
                Suffix().Replace(name, "") is var stem
                && (
                    stem.Equals(key, StringComparison.OrdinalIgnoreCase)
                    || Synonyms.GetValueOrDefault(key, []).Contains(stem, StringComparer.OrdinalIgnoreCase)
                ),
        ];
        string? ambiguous = null;
        foreach (var rule in rules)
        {
            for (int k = 0; k < wanted.Length; k++)
            {
                int[] matches =
                    columns[k] >= 0
                        ? []
                        : [.. Enumerable.Range(0, bare.Length).Where(c => !columns.Contains(c) && rule(bare[c], wanted[k]))];
                columns[k] = matches.Length > 0 ? matches[0] : columns[k];
                ambiguous = matches.Length > 1 ? wanted[k] : ambiguous;
            }
        }

        // Beside x, a lone other column can only be the lone variable.
        if (variables.Count == 1 && names.Length == 2 && columns is [-1, >= 0, -1])
            columns[0] = 1 - columns[1];
        return new(names, columns[^2], columns[^1], columns[..^2]) { Ambiguous = ambiguous };
    }

    /// <summary>A name that two columns could be, if any.</summary>
    public string? Ambiguous { get; private init; }

    [GeneratedRegex(@"\[[^\[\]]*\]|\([^()]*\)")]
    private static partial Regex Units();

    [GeneratedRegex(@"(\s|/|_|,).*$")]
    private static partial Regex Suffix();
}
