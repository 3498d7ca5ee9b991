using System.Globalization;

namespace Shockline.Files;

/// <summary>
/// Splits a table's lines into cells, and reads cells as numbers. It works on spans, since a string for each cell
/// takes many times the room of the file.
/// </summary>
internal static class TableCells
{
    /// <summary>Stands for any run of white space.</summary>
    public const char Spaces = ' ';

    // Enough to outvote any title, and few enough to try each separator on.
    private const int SampledLines = 300;
    private const int LongestSampledLine = 10_000;
    private const int LongestNumber = 400;

    public static IReadOnlyList<char> Separators { get; } = [';', '\t', '|', ',', Spaces];

    /// <summary>The separator under which most lines fall into numbers, with the fewest cells left over.</summary>
    public static char Separator(IEnumerable<string> lines)
    {
        string[] sample =
        [
            .. lines
                .Where(line =>
                    line.Length < LongestSampledLine && !TableComments.HasMark(line) && line.Any(char.IsAsciiDigit)
                )
                .Take(SampledLines),
        ];
        return Separators.MaxBy(separator => sample.Sum(line => Score(Split(line, separator))));
    }

    public static string[] Split(string line, char separator)
    {
        var cells = new List<Range>();
        Split(line, separator, cells);
        return [.. cells.Select(cell => line[cell])];
    }

    /// <summary>Trimmed cells, without their quotes, a trailing comment or empty cells at the end.</summary>
    public static void Split(ReadOnlySpan<char> line, char separator, List<Range> cells)
    {
        cells.Clear();
        line = TableComments.WithoutTrailing(line);
        for (int at = 0; at < line.Length; at++)
        {
            while (at < line.Length && char.IsWhiteSpace(line[at]) && (separator == Spaces || line[at] != separator))
                at++;
            int closing = ClosingQuote(line, at, separator),
                end = CellEnd(line, Math.Max(at, closing), separator);
            Range cell = closing < 0 ? Trimmed(line, at, end) : Trimmed(line, at + 1, closing);
            if (separator != Spaces || !line[cell].IsEmpty)
                cells.Add(cell);
            at = end;
        }

        while (cells.Count > 0 && line[cells[^1]].IsEmpty)
            cells.RemoveAt(cells.Count - 1);
    }

    public static bool IsNumber(string cell) => Number(cell) is not null;

    /// <summary>Whether a cell belongs in a row: a number, or a spreadsheet's error in place of one.</summary>
    public static bool IsValue(string cell) => IsNumber(cell) || TableComments.IsSpreadsheetError(cell);

    /// <summary>A finite number with a decimal point or comma, and perhaps a Fortran exponent; otherwise null.</summary>
    public static double? Number(ReadOnlySpan<char> cell)
    {
        if (cell.Length is 0 or > LongestNumber || cell[^1] == ',')
            return null;
        Span<char> plain = stackalloc char[cell.Length];
        for (int k = 0; k < cell.Length; k++)
            plain[k] = cell[k] switch
            {
                ',' => '.',
                'd' or 'D' => 'e',
                '−' or '–' => '-',
                var other => other,
            };
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    private static double Score(string[] cells)
    {
        int numbers = cells.Count(IsNumber);
        return numbers >= 2 ? 1 + (double)numbers / cells.Count(cell => cell.Length > 0) : 0;
    }

    private static int CellEnd(ReadOnlySpan<char> line, int at, char separator)
    {
        while (at < line.Length && !(separator == Spaces ? char.IsWhiteSpace(line[at]) : line[at] == separator))
            at++;
        return at;
    }

    // −1 unless a whole cell is in quotes. A stray quote is part of its cell, which then is no number.
    private static int ClosingQuote(ReadOnlySpan<char> line, int start, char separator)
    {
        if (line[start..] is not ['"', ..])
            return -1;
        for (int at = start + 1; at < line.Length; at++)
        {
            if (line[at..] is ['"', '"', ..])
                at++;
            else if (line[at] == '"')
                return line[(at + 1)..CellEnd(line, at + 1, separator)].IsWhiteSpace() ? at : -1;
        }

        return -1;
    }

    private static Range Trimmed(ReadOnlySpan<char> line, int from, int to)
    {
        from = to - line[from..to].TrimStart().Length;
        return from..(from + line[from..to].TrimEnd().Length);
    }
}
