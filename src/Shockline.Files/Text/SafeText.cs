using System.Globalization;

namespace Shockline.Files;

/// <summary>Keeps users' text from being taken as commands by whatever shows it.</summary>
internal static class SafeText
{
    /// <summary>Without escape sequences, other control characters and overrides of the writing direction.</summary>
    public static string ForTerminal(string text) =>
        string.Concat(
            text.Select(c =>
                (char.IsControl(c) && c != '\n')
                || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or >= '\uFFFE'
                    ? '\uFFFD'
                    : c
            )
        );

    public static string OneLine(string text) => ForTerminal(text.ReplaceLineEndings(" ").Replace('\t', ' '));

    /// <summary>A CSV cell that no spreadsheet runs as a formula.</summary>
    public static string ForSpreadsheet(string text)
    {
        text = OneLine(text);
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",\";") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>A number that reads back exactly, in every locale.</summary>
    public static string RoundTrip(double value) => value.ToString("R", CultureInfo.InvariantCulture);
}
