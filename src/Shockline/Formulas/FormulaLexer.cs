using System.Globalization;

namespace Shockline;

/// <summary>A formula that cannot be read. <see cref="Position"/> counts characters from 0.</summary>
internal sealed class FormulaException(string message, int position) : FormatException(message)
{
    public int Position { get; } = position;
}

internal enum TokenKind
{
    Number,
    Name,
    Sign,
    Superscript,
    End,
}

/// <summary>A word of a formula. <paramref name="Text"/> is its plain spelling, whatever was typed.</summary>
internal sealed record Token(TokenKind Kind, string Text, int Start, int End, double Value = 0);

/// <summary>Splits a formula into tokens, reading the spellings of Python, MATLAB, C# and print as the plain ones.</summary>
internal static class FormulaLexer
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
    private const string PlainSuperscripts = "0123456789-+";

    private static readonly string[] Modules =
    [
        "np.",
        "numpy.",
        "math.",
        "Math.",
        "MathF.",
        "jnp.",
        "torch.",
        "scipy.special.",
        "special.",
        "sp.",
    ];

    // Pairs of a spelling and its meaning, longer spellings first.
    private static readonly string[] Signs = (
        ".^ ^ ** ^ .* * ./ / <= <= >= >= == == != != ~= != <> != && and || or & & | | ∧ and ∨ or ¬ not ! not ~ not "
        + "+ + - - − - – - ‐ - ‑ - * * × * · * ⋅ * ∗ * / / ÷ / ∕ / ^ ^ % % < < > > ≤ <= ⩽ <= ≥ >= ⩾ >= ≠ != = = √ √ "
        + "( ( ) ) [ [ ] ] { { } } , ,"
    ).Split(' ');

    public static List<Token> Split(string text)
    {
        var tokens = new List<Token>();
        for (int at = 0; at < text.Length; )
        {
            if (char.IsWhiteSpace(text[at]) || text[at] is '\u200B' or '\uFEFF')
            {
                at++;
                continue;
            }

            tokens.Add(
                Number(text, at) ?? Superscript(text, at) ?? Name(text, at) ?? Sign(text, at) ?? throw Stray(text, at)
            );
            at = tokens[^1].End;
        }

        tokens.Add(new(TokenKind.End, "", text.Length, text.Length));
        return tokens;
    }

    public static bool IsName(string text) =>
        text.Length > 0 && Name(text, 0) is { Kind: TokenKind.Name } name && name.Text == Spelling.Latin(text);

    private static Token? Number(string text, int start)
    {
        int end = Skip(text, start, char.IsAsciiDigit);
        if (At(text, end) == '.' && (end > start || char.IsAsciiDigit(At(text, end + 1))))
            end = Skip(text, end + 1, char.IsAsciiDigit);
        if (end == start)
            return null;
        if (At(text, end) is 'e' or 'E' or 'd' or 'D')
        {
            int digits = At(text, end + 1) is '+' or '-' or '−' ? end + 2 : end + 1;
            if (char.IsAsciiDigit(At(text, digits)))
                end = Skip(text, digits, char.IsAsciiDigit);
        }

        string plain = text[start..end].Replace('d', 'e').Replace('D', 'e').Replace('−', '-');
        double value = double.Parse(plain, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? new(TokenKind.Number, plain, start, end, value)
            : throw new FormulaException($"{Spelling.Shorten(plain)} is too large: numbers end near 1e308.", start);
    }

    private static Token? Superscript(string text, int start)
    {
        int end = Skip(text, start, Superscripts.Contains);
        if (end == start)
            return null;
        string plain = string.Concat(
            text[start..end].Select(c => PlainSuperscripts[Superscripts.IndexOf(c, StringComparison.Ordinal)])
        );
        return int.TryParse(plain, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value)
            ? new(TokenKind.Superscript, plain, start, end, value)
            : throw new FormulaException(
                "a superscript must be a whole number. Write the power with ^ instead.",
                start
            );
    }

    private static Token? Name(string text, int start)
    {
        int first = start + (Array.Find(Modules, module => text.AsSpan(start).StartsWith(module))?.Length ?? 0);
        if (!char.IsLetter(At(text, first)) && At(text, first) != '_')
            return null;
        int end = Skip(text, first, c => char.IsLetter(c) || char.IsAsciiDigit(c) || c is '_' or (>= '₀' and <= '₉'));
        string name = Spelling.Latin(text[first..end]),
            lower = name.ToLowerInvariant();
        if (first > start && lower is "pi" or "e")
            return new(TokenKind.Number, lower, start, end, lower == "e" ? Math.E : Math.PI);
        return lower is "and" or "or" or "not"
            ? new(TokenKind.Sign, lower, start, end)
            : new(TokenKind.Name, name, start, end);
    }

    private static Token? Sign(string text, int start)
    {
        for (int k = 0; k < Signs.Length; k += 2)
        {
            if (text.AsSpan(start).StartsWith(Signs[k]))
                return new(TokenKind.Sign, Signs[k + 1], start, start + Signs[k].Length);
        }

        return null;
    }

    private static FormulaException Stray(string text, int at) =>
        new(
            text[at] switch
            {
                '“' or '”' or '‘' or '’' or '„' or '"' or '\'' =>
                    $"a formula holds no quotes. Write {Spelling.Shorten(string.Concat(text.Where(c => !"“”‘’„\"'".Contains(c))))}",
                '?' or ':' => "write a choice as if(condition, a, b).",
                '\\' => "this looks like LaTeX. Write \\frac{a}{b} as (a)/(b), and leave out the other backslashes.",
                ';' => "a formula holds no ';'. Separate a function's arguments with ','.",
                _ => $"'{text[at]}' (U+{(int)text[at]:X4}) has no meaning in a formula. Remove it.",
            },
            at
        );

    private static char At(string text, int index) => index < text.Length ? text[index] : '\0';

    private static int Skip(string text, int index, Func<char, bool> belongs)
    {
        while (index < text.Length && belongs(text[index]))
            index++;
        return index;
    }
}
