using System.CommandLine;

namespace Shockline.Cli;

internal sealed class SchemaCommand()
    : ShocklineCommand("schema", "Print the JSON Schema of the case file, for editors.", "schema > case.schema.json")
{
    public override ExitCode Execute(ParseResult parsed, Terminal terminal)
    {
        terminal.Print(Json.Text(CaseSchema.Build()));
        return ExitCode.Done;
    }
}
