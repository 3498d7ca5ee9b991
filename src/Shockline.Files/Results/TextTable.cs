using System.Globalization;
using System.Text.Json.Nodes;

namespace Shockline.Files;

/// <summary>A small table, for a terminal, a spreadsheet, a page or a program. A cell is text, a number or null.</summary>
internal sealed class TextTable(params string[] columns)
{
    // Smaller numbers are easier to compare by their exponents, and longer text would push columns off a terminal.
    private const double SmallestPlainNumber = 0.01;
    private const int LongestText = 60;

    private readonly List<object?[]> _rows = [];

    /// <summary>The header and the rows as people should read them, without the columns that are empty.</summary>
    public string[][] Shown
    {
        get
        {
            int[] filled = Filled;
            object?[] header = [.. columns.Select(column => column.Replace('_', ' '))];
            return [.. _rows.Prepend(header).Select(row => Array.ConvertAll(filled, c => ForPeople(row[c])))];
        }
    }

    private int[] Filled =>
        [.. Enumerable.Range(0, columns.Length).Where(c => _rows.Exists(row => row[c] is not null))];

    public void Add(params object?[] row) => _rows.Add(row);

    public override string ToString()
    {
        string[][] lines = Shown;
        bool[] isText = [.. Filled.Select(c => _rows.Exists(row => row[c] is string))];
        int[] widths = [.. isText.Select((_, c) => lines.Max(line => line[c].Length))];
        string Aligned(string cell, int c) => isText[c] ? cell.PadRight(widths[c]) : cell.PadLeft(widths[c]);
        return string.Join('\n', lines.Select(line => string.Join("  ", line.Select(Aligned)).TrimEnd()));
    }

    public string ToCsv() =>
        string.Concat(_rows.Prepend([.. columns]).Select(row => string.Join(',', row.Select(ForCsv)) + "\n"));

    public JsonArray ToJson() => Json.List(_rows.Select(row => Json.Table(columns, row, ForJson)));

    private static string ForPeople(object? cell) =>
        cell switch
        {
            null or double.NaN => "-",
            double number when number != 0 && Math.Abs(number) < SmallestPlainNumber => Scientific(number),
            double number => number.Text(4),
            string text => Spelling.Shorten(SafeText.OneLine(text), LongestText),
            _ => Spelling.Count(Convert.ToInt64(cell, null)),
        };

    private static string Scientific(double number) => number.ToString("0.00e0", CultureInfo.InvariantCulture);

    private static string? ForCsv(object? cell) =>
        cell switch
        {
            null or double.NaN => "",
            double number => SafeText.RoundTrip(number),
            string text => SafeText.ForSpreadsheet(text),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
        };

    private static JsonNode? ForJson(object? cell) =>
        cell switch
        {
            null => null,
            double number => Json.Number(number),
            string text => text,
            _ => Convert.ToInt64(cell, null),
        };
}
