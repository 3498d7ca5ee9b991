namespace Shockline.Files;

/// <summary>The built-in cases, embedded from the examples folder.</summary>
internal static class Examples
{
    private const string Prefix = "examples/";

    public static IEnumerable<string> Names =>
        typeof(Examples)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..])
            .Order(StringComparer.Ordinal);

    public static string? Text(string name) =>
        Names.FirstOrDefault(known => Spelling.SameOption(known, name)) is { } found
            ? Embedded.Text(Prefix + found)
            : null;

    /// <summary>The command that shows an example at its best.</summary>
    public static string Command(CaseSource example) =>
        example.Root["sweep"] is not null ? "sweep"
        : example.Root["compare"] is not null ? "compare"
        : "run";
}
