using System.CommandLine;

namespace Shockline.Cli;

/// <summary>A command that computes something and leaves files.</summary>
internal abstract class ResultCommand : ShocklineCommand
{
    private readonly Option<string> _out,
        _threads;
    private readonly Option<bool> _noPlot,
        _svg,
        _json,
        _quiet;

    protected ResultCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        _out = Value("--out", "DIR", "The folder for the results. The default is under ./results.");
        _noPlot = Flag("--no-plot", "Draw no pictures.");
        _svg = Flag("--svg", "Write each picture as SVG too.");
        _threads = Value("--threads", "N", "The most threads to use. The default is all cores.");
        _json = Flag("--json", "Print the result as JSON.");
        _quiet = Flag("--quiet", "Print only warnings and errors.");
    }

    protected Job Begin(ParseResult parsed, Terminal terminal, string defaultFolder)
    {
        terminal.IsQuiet = parsed.GetValue(_quiet);
        string[] formats =
            parsed.GetValue(_noPlot) ? []
            : parsed.GetValue(_svg) ? Job.PictureFormats
            : ["png"];
        if (parsed.GetValue(_noPlot) && parsed.GetValue(_svg))
            throw new InputException("--svg", "--no-plot turns off every picture. Remove one of the two.");
        return new Job(
            Name,
            terminal,
            parsed.GetValue(_out) ?? Path.Combine("results", defaultFolder),
            formats,
            parsed.GetValue(_json),
            Count(parsed, _threads, 1, Limits.Threads)
        );
    }
}
