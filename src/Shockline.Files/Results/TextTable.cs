using System.Globalization;
using System.Text.Json.Nodes;

namespace Shockline.Files;

/// <summary>A small table, for a terminal, a spreadsheet, a page or a program. A cell is text, a number or null.</summary>
internal sealed class TextTable(params string[] columns)
{
    private readonly List<object?[]> _rows = [];

    /// <summary>The header and the rows as people should read them, without the columns that are empty.</summary>
    public string[][] Shown =>
        [
            .. _rows
                .Prepend([.. columns.Select(column => column.Replace('_', ' '))])
                .Select(row =>
                    Filled
                        .Select(c =>
                            row[c] switch
                            {
                                null or double.NaN => "-",
                                double number => number != 0 && Math.Abs(number) < 0.01
                                    ? number.ToString("0.00e0", CultureInfo.InvariantCulture)
                                    : number.Text(4),
                                string text => Spelling.Shorten(SafeText.OneLine(text), 60),
                                var count => Spelling.Count(Convert.ToInt64(count, null)),
                            }
                        )
                        .ToArray()
                ),
        ];

    private int[] Filled =>
        [.. Enumerable.Range(0, columns.Length).Where(c => _rows.Exists(row => row[c] is not null))];

    public void Add(params object?[] row) => _rows.Add(row);

    public override string ToString()
    {
        string[][] lines = Shown;
        bool[] isText = [.. Filled.Select(c => _rows.Exists(row => row[c] is string))];
        int[] widths = [.. isText.Select((_, c) => lines.Max(line => line[c].Length))];
        return string.Join(
            '\n',
            lines.Select(line =>
                string.Join(
                        "  ",
                        line.Select((cell, c) => isText[c] ? cell.PadRight(widths[c]) : cell.PadLeft(widths[c]))
                    )
                    .TrimEnd()
            )
        );
    }

    public string ToCsv() =>
        string.Concat(
            _rows
                .Prepend([.. columns])
                .Select(row =>
                    string.Join(
                        ',',
                        row.Select(cell =>
                            cell switch
                            {
                                null or double.NaN => "",
                                double number => SafeText.RoundTrip(number),
                                string text => SafeText.ForSpreadsheet(text),
                                _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
                            }
                        )
                    ) + "\n"
                )
        );

    public JsonArray ToJson() => Json.List(_rows.Select(row => Json.Table(columns, row, cell => cell switch
                    {
                        null => null,
                        double number => Json.Number(number),
                        string text => text,
                        _ => Convert.ToInt64(cell, null),
                    })));
}
