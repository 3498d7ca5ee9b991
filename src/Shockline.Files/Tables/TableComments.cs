using System.Text.RegularExpressions;

namespace Shockline.Files;

/// <summary>Tells a table's comments from its rows. A spreadsheet's errors start with # too, and are cells.</summary>
internal static partial class TableComments
{
    public static bool HasMark(ReadOnlySpan<char> line) =>
        line.TrimStart().TrimStart('"') is ['#' or '%' or '!', ..] or ['/', '/', ..];

    public static bool IsComment(ReadOnlySpan<char> line, char separator) =>
        HasMark(line)
        && !(line.TrimStart().TrimStart('"') is ['#', not ' ', ..] && StartsWithError(line.ToString(), separator));

    /// <summary>Whether a cell is what a spreadsheet shows in place of a number, in any language.</summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<char> cell) =>
        MarkedError().IsMatch(cell) || BareError().IsMatch(cell);

    /// <summary>A row without the comment that may follow its numbers.</summary>
    public static ReadOnlySpan<char> WithoutTrailing(ReadOnlySpan<char> line)
    {
        int mark = line.IndexOf(" #", StringComparison.Ordinal);
        if (
            mark <= 0
            || line.TrimStart() is not [(>= '0' and <= '9') or '-' or '+' or '.', ..]
            || line[mark..].Contains('"')
        )
            return line;
        ReadOnlySpan<char> word = line[(mark + 1)..];
        if (word.IndexOfAny(" \t,;|") is >= 0 and var end)
            word = word[..end];
        return MarkedError().IsMatch(word) && !word.ContainsAnyInRange('a', 'z') ? line : line[..mark];
    }

    // A comment can start like an error too, but does not go on like a row.
    private static bool StartsWithError(string line, char separator)
    {
        string[] cells = Array.FindAll(TableCells.Split(line, separator), cell => cell.Length > 0);
        int rowLike = cells.Skip(1).Count(TableCells.IsValue);
        if (MarkedError().IsMatch(cells[0]))
            return rowLike > 0 || KnownError().IsMatch(cells[0]);
        return BareError().IsMatch(cells[0]) && rowLike > 0 && separator != TableCells.Spaces;
    }

    // #DIV/0!, #NAME?, #¡VALOR!, #N/A and #Н/Д.
    [GeneratedRegex(@"^#([¡¿]?\p{L}[\p{L}\d/._ ]*[!?]|\p{L}/\p{L})$")]
    private static partial Regex MarkedError();

    // #NV, #GETTING_DATA, Access's #Error, and the ##### of a narrow column.
    [GeneratedRegex(@"^#(\p{Lu}[\p{Lu}_ ]+|Error|##+)$")]
    private static partial Regex BareError();

    // These are no comment even with nothing beside them.
    [GeneratedRegex(@"^#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!)$")]
    private static partial Regex KnownError();
}
