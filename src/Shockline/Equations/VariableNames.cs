namespace Shockline;

/// <summary>The rules for the names that users give to variables, parameters and random fields.</summary>
internal static class VariableNames
{
    private const int Longest = 64;

    public static string? Fault(string name)
    {
        if (!FormulaLexer.IsName(name) || name.Length > Longest)
            return $"'{Spelling.Shorten(name)}' cannot be a name. Use up to {Longest} letters, digits and '_', starting with a letter.";
        return Spelling.Latin(name) is "x" or "t" or "pi" or "file"
            ? $"'{name}' already has a meaning. Choose another name."
            : null;
    }

    public static string? Fault(IReadOnlyList<string> variables)
    {
        if (variables.Count is 0 or > Limits.Variables)
            return $"an equation has from 1 to {Limits.Variables} variables, and this one has {variables.Count}.";
        if (variables.Select(Fault).FirstOrDefault(fault => fault is not null) is { } first)
            return first;
        string? twice = variables.GroupBy(Spelling.Latin).FirstOrDefault(same => same.Count() > 1)?.Key;
        return twice is null ? null : $"'{twice}' is listed twice. Remove one.";
    }
}
