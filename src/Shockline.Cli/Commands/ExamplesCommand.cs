using System.CommandLine;

namespace Shockline.Cli;

internal sealed class ExamplesCommand : ShocklineCommand
{
    private readonly Argument<string?> _name = new("NAME")
    {
        Description = "The example to print.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ExamplesCommand()
        : base("examples", "List the built-in cases, or print one to edit.", "examples", "examples hump > mine.toml") =>
        Arguments.Add(_name);

    public override ExitCode Execute(ParseResult parsed, Terminal terminal)
    {
        IEnumerable<string> names = Files.Examples.Names;
        if (parsed.GetValue(_name) is { } wanted)
        {
            terminal.Print(
                Files.Examples.Text(wanted)?.TrimEnd()
                    ?? throw new InputException(
                        wanted,
                        $"there is no such example. {Spelling.DidYouMean(wanted, names)}There are {Spelling.List(names, "and")}."
                    )
            );
            return ExitCode.Done;
        }

        var table = new TextTable("example", "command", "title");
        foreach (CaseSource example in names.Select(name => new CaseSource(Files.Examples.Text(name)!, name, ".")))
            table.Add(example.Name, Files.Examples.Command(example), example.Root["title"]?.Text);
        terminal.Print($"{table}\n\nTry one:   shockline run hump\nEdit one:  shockline examples hump > mine.toml");
        return ExitCode.Done;
    }
}
