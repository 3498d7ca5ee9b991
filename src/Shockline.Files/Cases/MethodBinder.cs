namespace Shockline.Files;

/// <summary>Binds methods: the case's own, and those that are compared on its problem.</summary>
internal sealed class MethodBinder(Binding binding, Entry root, Problem problem)
{
    private const int MostContenders = 50;

    public static Method Bind(Section section)
    {
        object? Value(MethodKey key)
        {
            if (key.Type.IsEnum)
                return section.Option(key.Name, key.Type);
            return key.Type == typeof(int) ? (object?)section.Whole(key.Name) : section.Real(key.Name);
        }

        return MethodKeys.All.Aggregate(new Method(), (method, key) => key.Set(method, Value(key)));
    }

    /// <summary>A method in one word of the command line: galerkin,crank-nicolson,lumped or beam-warming,damping=0.1.</summary>
    public static Entry Parse(Binding binding, string text, string option)
    {
        var where = new Location(option, 1, 1, text);
        Entry table = Entry.EmptyTable(where);
        string[] words = text.Split([',', ':'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        foreach (string word in words.Where(word => word != "default"))
        {
            Location at = where with { Column = text.IndexOf(word, StringComparison.Ordinal) + 1 };
            string[] parts = word.Split('=', 2, StringSplitOptions.TrimEntries),
                options = [.. CaseKeys.Method.SelectMany(key => key.Options ?? [])];
            bool Offers(CaseKey known) => known.Options?.Any(value => Spelling.SameOption(value, word)) == true;
            string? key = parts.Length == 2 ? parts[0] : Array.Find(CaseKeys.Method, Offers)?.Name;
            if (key is null)
                binding.Complain(
                    at,
                    $"'{Spelling.Shorten(word)}' is not a scheme or an option. {Spelling.DidYouMean(word, options)}The schemes are {Spelling.List(CaseKeys.Method[0].Options!, "and")}."
                );
            else if (!table.Table!.TryAdd(key, CaseSource.Value(parts[^1], at) with { KeyWhere = at }))
                binding.Complain(
                    at,
                    $"this gives {key} twice. Commas join one method's options; separate methods with spaces."
                );
        }

        return table;
    }

    /// <summary>The methods named on the command line, or else those in the case's [[compare]] tables.</summary>
    public IReadOnlyList<Contender> Contenders(IReadOnlyList<string> with)
    {
        Entry? listed = root["compare"];
        string wanted = $"up to {MostContenders} tables, each under a line [[compare]]";
        bool isListed =
            listed is not null && binding.Expect(listed, listed.List is { Count: <= MostContenders }, wanted);
        List<Entry> tables = isListed ? listed!.List! : [];
        Contender Named(string word) =>
            tables.Find(table => table["name"]?.Text == word) is { } named
                ? Contender(named, null)
                : Contender(Parse(binding, word, "--with"), word);
        return with.Count == 0 ? [.. tables.Select(table => Contender(table, null))] : [.. with.Select(Named)];
    }

    // It takes from [method] whatever it does not set itself and can use.
    private Contender Contender(Entry own, string? typed)
    {
        int before = binding.Complaints.Count;
        var section = new Section(binding, own, "[compare]", CaseKeys.Compare);
        Method method = Bind(section);
        Timing? time = null;
        if (own["step"] is not null || own["cfl"] is not null)
            time = problem.Time with { Step = section.Real("step"), Cfl = section.Real("cfl"), Tolerance = null };
        string name = binding.Text(section["name"])
            ?? typed
            ?? string.Join(
                ", ",
                own.Items.Select(item => item.Value.Text ?? $"{item.Key} {binding.Real(item.Value)?.Text()}")
            );
        List<KeyValuePair<string, Entry>> inherited =
        [
            .. root["method"]?.Items.Where(item => own[item.Key] is null && typed != "default") ?? [],
        ];
        while (binding.Complaints.Count == before)
        {
            Entry merged = own with { Value = new OrderedDictionary<string, Entry>(own.Items.Concat(inherited)) };
            method = Bind(new Section(binding, merged, "[compare]", CaseKeys.Compare));
            IReadOnlyList<Fault> faults = Faults(method, problem with { Time = time ?? problem.Time });
            if (
                inherited.RemoveAll(item =>
                    item.Key != "scheme" && faults.Any(fault => fault.Key == $"method.{item.Key}")
                ) > 0
            )
                continue;
            foreach (Fault fault in faults)
                binding.Complain(own.Nearest(fault.Key.Split('.', 2)[^1]).Where, fault.Message);
            break;
        }

        return new Contender(name.Length > 0 ? name : "default", method, time);
    }

    private IReadOnlyList<Fault> Faults(Method method, Problem timed)
    {
        try
        {
            InvalidProblemException.ThrowIfAny(
                ProblemRules.Faults(timed.Time).Except(ProblemRules.Faults(problem.Time))
            );
            MethodRules.Complete(method, timed);
            return [];
        }
        catch (InvalidProblemException refusal)
        {
            return refusal.Faults;
        }
    }
}
