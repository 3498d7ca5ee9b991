using System.Globalization;
using System.Text.Json.Nodes;

namespace Shockline.Files;

/// <summary>A small table, for a terminal, a spreadsheet, a page or a program. A cell is text, a number or null.</summary>
internal sealed class TextTable(params string[] columns)
{
    private readonly List<object?[]> _rows = [];

    public IReadOnlyList<string> Columns => columns;

    /// <summary>Each cell as people should read it.</summary>
    public IEnumerable<string[]> Shown => _rows.Select(row => Array.ConvertAll(row, cell => cell switch
    {
        null or double.NaN => "-",
        double number => number != 0 && Math.Abs(number) < 0.01 ? number.ToString("0.00e0", CultureInfo.InvariantCulture) : number.Text(4),
        string text => Spelling.Shorten(SafeText.OneLine(text), 60),
        _ => Spelling.Count(Convert.ToInt64(cell, null)),
    }));

    public void Add(params object?[] row) => _rows.Add(row);

    public override string ToString()
    {
        string[][] lines = [[.. columns.Select(column => column.Replace('_', ' '))], .. Shown];
        int[] kept = [.. Enumerable.Range(0, columns.Length).Where(c => _rows.Exists(row => row[c] is not null))];
        string Padded(string[] line, int c) => _rows.Exists(row => row[c] is string)
            ? line[c].PadRight(lines.Max(other => other[c].Length))
            : line[c].PadLeft(lines.Max(other => other[c].Length));
        return string.Join('\n', lines.Select(line => string.Join("  ", kept.Select(c => Padded(line, c))).TrimEnd()));
    }

    public string ToCsv() => string.Concat(_rows.Prepend([.. columns]).Select(row => string.Join(',', row.Select(cell => cell switch
    {
        null or double.NaN => "",
        double number => SafeText.RoundTrip(number),
        string text => SafeText.ForSpreadsheet(text),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
    })) + "\n"));

    public JsonArray ToJson() => Json.List(_rows.Select(row => Json.Table(columns, row, cell => cell switch
    {
        null => null,
        double number => Json.Number(number),
        string text => text,
        _ => Convert.ToInt64(cell, null),
    })));
}
