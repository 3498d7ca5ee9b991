namespace Shockline.Files;

internal static class RandomBinder
{
    /// <summary>One sample's draw of each [random.NAME] field.</summary>
    public static Dictionary<string, Formula> Bind(Binding binding, Entry? table, Domain domain, Sample sample)
    {
        var fields = new Dictionary<string, Formula>();
        if (
            table is null
            || !binding.Expect(
                table,
                table.Table?.Values.All(field => field.Table is not null) == true,
                "a table for each field, such as [random.w]"
            )
        )
            return fields;
        foreach (var (key, entry) in table.Items)
        {
            string name = Spelling.Latin(key);
            if (
                (
                    VariableNames.Fault(key)
                    ?? (
                        binding.Parameters.ContainsKey(name)
                            ? $"'{key}' is also a parameter. Rename one of the two."
                            : null
                    )
                ) is
                { } fault
            )
            {
                binding.Complain(entry.KeyWhere, fault);
                continue;
            }

            try
            {
                fields[name] = Family(new Section(binding, entry, $"random.{key}", CaseKeys.Random))
                    ?.Draw(domain, sample.Seed, sample.Index, name)
                    ?? 0;
            }
            catch (InvalidProblemException refusal)
            {
                binding.Complain(entry.Nearest(refusal.Faults[0].Key).Where, refusal.Faults[0].Message);
                fields[name] = 0;
            }
        }

        return fields;
    }

    private static RandomField? Family(Section s) =>
        s.Kind switch
        {
            "sines" => RandomField.Sines(
                s.Whole("modes") ?? 2,
                s.Whole("max_wavenumber") ?? 1,
                s.Real("amplitude") ?? 1
            ),
            "gaussian" => RandomField.Gaussian(
                s.Require("sigma", "tau", "alpha").Real("sigma") ?? 1,
                s.Real("tau") ?? 1,
                s.Real("alpha") ?? 1,
                s.Whole("modes") ?? 256,
                s.Flag("constant_mode") ?? false
            ),
            "piecewise" => RandomField.Piecewise(
                s.Whole("pieces") ?? 1,
                s.Real("low") ?? double.MinValue,
                s.Real("high") ?? double.MaxValue
            ),
            _ => null,
        };
}
