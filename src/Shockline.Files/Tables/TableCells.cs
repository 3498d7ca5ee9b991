using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace Shockline.Files;

/// <summary>Splits a table's lines into cells, and reads cells as numbers.</summary>
internal static class TableCells
{
    public const char Spaces = ' ';
    private static readonly char[] Separators = [';', '\t', '|', ',', Spaces];

    public static bool IsComment(string line) => line.AsSpan().TrimStart().TrimStart('"') is ['#' or '%' or '!', ..] or ['/', '/', ..];

    /// <summary>The separator under which most lines fall into numbers, with the fewest cells left over.</summary>
    public static char Separator(IEnumerable<string> lines)
    {
        string[] sample = [.. lines.Where(line => line.Length < 10_000 && !IsComment(line) && line.Any(char.IsAsciiDigit)).Take(300)];
        return Separators.MaxBy(separator =>
            sample
                .Select(line => Split(line, separator))
                .Sum(cells =>
                    cells.Count(cell => Number(cell) is not null) is var numbers && numbers >= 2
                        ? 1 + (double)numbers / cells.Count(cell => cell.Length > 0)
                        : 0
                )
        );
    }

    /// <summary>Trimmed cells, without a trailing comment or empty cells at the end.</summary>
    public static string[] Split(string line, char separator)
    {
        if (
            line.IndexOf(" #", StringComparison.Ordinal) is > 0 and var comment
            && line.IndexOf('"', comment) < 0
            && (char.IsAsciiDigit(line.TrimStart()[0]) || line.TrimStart()[0] is '-' or '+' or '.')
        )
            line = line[..comment];
        string[] cells = line.Contains('"', StringComparison.Ordinal)
            ? Quoted(separator == Spaces ? line.Replace('\t', ' ') : line, separator)
            : line.Split(separator == Spaces ? null : [separator], StringSplitOptions.TrimEntries);
        return separator == Spaces
            ? Array.FindAll(cells, cell => cell.Length > 0)
            : cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    /// <summary>A finite number with a decimal point or comma, and perhaps a Fortran exponent; otherwise null.</summary>
    public static double? Number(string cell)
    {
        if (cell.Length is 0 or > 400)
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
        return
            double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            && cell[^1] != ','
            ? value
            : null;
    }

    private static string[] Quoted(string line, char separator)
    {
        using var parser = new TextFieldParser(new StringReader(line.Trim(' '))) { Delimiters = [separator.ToString()] };
        try
        {
            return parser.ReadFields() ?? [];
        }
        catch (MalformedLineException)
        {
            // A stray quote is part of its cell, which then is no number.
            return line.Split(separator, StringSplitOptions.TrimEntries);
        }
    }
}
