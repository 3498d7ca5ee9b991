using System.CommandLine;

namespace Shockline.Cli;

/// <summary>A command, with the examples that its help shows.</summary>
internal abstract class ShocklineCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    public abstract ExitCode Execute(ParseResult parsed, Terminal terminal);

    protected Option<bool> Flag(string name, string help) =>
        Added(new Option<bool>(name) { Description = help, Arity = ArgumentArity.Zero });

    /// <summary>An option with one value. Values are read as text, and by the same rules as in a case file.</summary>
    protected Option<string> Value(string name, string placeholder, string help) =>
        Added(new Option<string>(name) { Description = help, HelpName = placeholder });

    protected Option<string[]> Values(string name, string placeholder, string help, bool takesSeveral = false) =>
        Added(
            new Option<string[]>(name)
            {
                Description = help,
                HelpName = placeholder,
                AllowMultipleArgumentsPerToken = takesSeveral,
            }
        );

    /// <summary>Reads a word of the command line as a case file's value would be read.</summary>
    protected static T Read<T>(string option, string? text, Func<Binding, Entry?, T> read)
    {
        var binding = new Binding();
        T value = read(binding, text is null ? null : CaseSource.Value(text, new Location(option, 1, 1, text)));
        return binding.Complaints.Count > 0 ? throw new InputException(binding.Complaints) : value;
    }

    protected static int? Count(ParseResult parsed, Option<string> option, int least, int most) =>
        Read(option.Name, parsed.GetValue(option), (binding, entry) =>
            binding.Whole(entry) is { } count
            && binding.Expect(entry!, count >= least && count <= most, $"from {least} to {Spelling.Count(most)}")
                ? count
                : (int?)null
        );

    private Option<T> Added<T>(Option<T> option)
    {
        Options.Add(option);
        return option;
    }
}
