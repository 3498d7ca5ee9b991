namespace Shockline.Files;

internal static class EquationBinder
{
    /// <returns>Null if not even its variables are known.</returns>
    public static Equation? Bind(Binding binding, Entry root)
    {
        var section = new Section(binding, root["equation"], "equation", CaseKeys.Equation);
        Equation? equation = section.Kind switch
        {
            "advection" => Equation.Advection(section.Require("speed").Real("speed") ?? 1, section.Real("viscosity") ?? 0),
            "burgers" => Equation.Burgers(section.Real("viscosity") ?? 0),
            "euler" => Equation.Euler(section.Real("gamma") ?? 1.4),
            "shallow-water" => Equation.ShallowWater(
                section.Real("gravity") ?? 1,
                binding.Formula(section["bed"], Formula.X),
                section.Real("manning") ?? 0
            ),
            "custom" => Variables(binding, section.Require("variables")["variables"]) is { } names ? Equation.Custom(names) : null,
            _ => null,
        };
        if (equation is null)
            return null;
        foreach (
            var (name, entry) in root["parameters"]?.Items.Where(item => equation.Symbols.Any(Formula.Symbol(item.Key).IsLeaf)) ?? []
        )
            binding.Complain(
                entry.KeyWhere,
                $"'{name}' is a variable of the equation. Give the parameter another name, such as {name}0."
            );

        Formula[] Term(string key) =>
            [
                .. binding
                    .Each(section[key], equation.Variables, $"{key}.{equation.Variables[0]} = \"…\"")
                    .Select(entry => binding.Formula(entry, [.. equation.Symbols, Formula.X, Formula.T]) ?? 0),
            ];
        if (section.Kind == "custom")
            return Equation.Custom(equation.Variables, Term("flux"), Term("diffusion"), Term("source"));
        return equation.Variables.Zip(Term("source")).Aggregate(equation, (sum, source) => sum.WithSource(source.First, source.Second));
    }

    private static string[]? Variables(Binding binding, Entry? list)
    {
        if (
            list is null
            || !binding.Expect(
                list,
                list.List?.TrueForAll(item => item.Text is not null) == true,
                "a list of names, such as [\"u\", \"v\"]"
            )
        )
            return null;
        string[] names = [.. list.List!.Select(item => item.Text!)];
        if (VariableNames.Fault(names) is not { } fault)
            return names;
        binding.Complain(list.Where, fault);
        return null;
    }
}
