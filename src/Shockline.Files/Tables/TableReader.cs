using System.Text.RegularExpressions;

namespace Shockline.Files;

/// <summary>Reads a table of x and variables as people and spreadsheets write it. What is doubtful is an error that names the row.</summary>
internal sealed partial class TableReader
{
    private const int MostTitleLines = 1000;

    private readonly string _name;
    private readonly string[] _lines;
    private readonly IReadOnlyList<string> _variables;
    private readonly char _separator;
    private Location? _point,
        _comma;
    private bool _commasCouldBeThousands = true;

    private TableReader(string text, string name, IReadOnlyList<string> variables)
    {
        (_name, _lines, _variables) = (name, text.Split('\n'), variables);
        _separator = TableCells.Separator(_lines);
    }

    /// <param name="text">The table.</param>
    /// <param name="name">Its file, for messages.</param>
    /// <param name="variables">The columns to look for, beside x.</param>
    /// <param name="needsAll">Whether every variable must be there, or only one.</param>
    /// <exception cref="InputException">The table cannot be read with certainty.</exception>
    public static DataTable Read(string text, string name, IReadOnlyList<string> variables, bool needsAll) =>
        new TableReader(text, name, variables).Read(needsAll);

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();

    private Location At(int line) => new(_name, line + 1, 1, _lines[line]);

    private string[] Cells(int line) => TableCells.IsComment(_lines[line]) ? [] : TableCells.Split(_lines[line], _separator);

    private DataTable Read(bool needsAll)
    {
        var (header, first) = FindHeader(needsAll);
        int width = header.Names.Length;
        var rows = new List<DataRow>();
        for (int line = first; line < _lines.Length; line++)
        {
            string[] cells = Cells(line);
            if (cells.Length == 0)
                continue;
            if (cells.Length > width)
            {
                throw new InputException(
                    At(line),
                    $"row {line + 1} has {cells.Length} cells, but the columns are {Spelling.List(header.Names.Take(12), "and")}. "
                        + "Name each column in a header, and with decimal commas separate the cells by ';'."
                );
            }

            if (_separator == TableCells.Spaces && cells.Length < width)
                throw new InputException(
                    At(line),
                    $"row {line + 1} has a gap: {cells.Length} of {width} values. Fill it in, or remove the row."
                );
            double Value(int column) =>
                column < 0 ? double.NaN : Number(cells.ElementAtOrDefault(column) ?? "", header.Names[column], line);
            rows.Add(new DataRow(At(line), Value(header.Time), Value(header.X), Array.ConvertAll(header.Variables, Value)));
        }

        if (_comma is not null && _point is not null)
            throw new InputException(
                _comma,
                $"row {_comma.Line} has a comma in a number, and row {_point.Line} a point. Use one decimal mark, and no thousands separators."
            );
        if (_comma is not null && _commasCouldBeThousands && _separator != ';')
            throw new InputException(
                _comma,
                $"in row {_comma.Line} the comma could mark decimals or thousands. Save the table with decimal points and no thousands separators."
            );
        return new DataTable(rows);
    }

    private (TableHeader Header, int FirstRow) FindHeader(bool needsAll)
    {
        // A title may hold numbers too, so the data start at a row that is mostly numbers or begins with one.
        bool IsData(int line) =>
            Cells(line) is { Length: > 0 } cells
            && (
                cells.Count(cell => TableCells.Number(cell) is not null) >= 0.5 * cells.Count(cell => cell.Length > 0)
                || TableCells.Number(cells[0]) is not null
            );
        int[] top = [.. Enumerable.Range(0, Math.Min(_lines.Length, MostTitleLines))];
        TableHeader Header(int line) => TableHeader.Read(At(line), _separator, _variables);
        bool IsFullRow(int line) => Cells(line).Count(cell => TableCells.Number(cell) is not null) >= 2 && IsData(line);
        int named = top.TakeWhile(line => !(IsFullRow(line) && line + 1 < _lines.Length && IsFullRow(line + 1)))
            .LastOrDefault(line => Header(line).IsComplete, -1);
        int first = top.Skip(named + 1).FirstOrDefault(IsData, -1);
        if (first < 0)
            throw new InputException(
                new Location(_name, 1, 1, _lines[0]),
                $"no rows of numbers were found. Give a row for each point, with {Spelling.List(_variables.Prepend("x"), "and")}."
            );

        int width = Cells(first).Length;
        if (named >= 0 && (Header(named).Names.Length == width || !TableCells.IsComment(_lines[named])))
            return (Checked(Header(named), named, needsAll), first);
        named = top.Take(first)
            .LastOrDefault(line => !TableCells.IsComment(_lines[line]) && Header(line).Names.Length == width && width > 1, -1);
        return (named < 0 ? TableHeader.Plain(_variables) : Checked(Header(named), named, needsAll), first);
    }

    private TableHeader Checked(TableHeader header, int line, bool needsAll)
    {
        if (header.Ambiguous is { } twice)
            throw new InputException(At(line), $"two columns could be {twice}. Rename or remove one.");
        string[] missing =
        [
            .. header.X < 0 ? ["x"] : Array.Empty<string>(),
            .. _variables.Where((_, v) => header.Variables[v] < 0 && (needsAll || header.Variables.Max() < 0)),
        ];
        return missing.Length == 0
            ? header
            : throw new InputException(
                At(line),
                $"the header has no column for {Spelling.List(missing, "and")}. Name the columns {Spelling.List(_variables.Prepend("x"), "and")}; if this line is a title, start it with #."
            );
    }

    private double Number(string cell, string column, int line)
    {
        Location Place() => At(line) with { Column = Math.Max(0, _lines[line].IndexOf(cell, StringComparison.Ordinal)) + 1 };
        if (TableCells.Number(cell) is not { } value)
        {
            throw new InputException(
                Place(),
                cell.Length == 0
                    ? $"row {line + 1} has a gap under {Spelling.Shorten(column)}. Fill it in, or remove the row."
                    : $"in row {line + 1}, '{Spelling.Shorten(cell)}' under {Spelling.Shorten(column)} is not a number. Write a plain number, without units or thousands separators; or start the row with #."
            );
        }

        if (cell.Contains('.', StringComparison.Ordinal))
            _point ??= Place();
        if (!cell.Contains(',', StringComparison.Ordinal))
            return value;
        _comma ??= Place();
        _commasCouldBeThousands = _commasCouldBeThousands && Thousands().IsMatch(cell);
        return value;
    }
}
