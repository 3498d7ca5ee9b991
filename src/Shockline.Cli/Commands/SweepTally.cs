using System.Text.Json.Nodes;

namespace Shockline.Cli;

/// <summary>Counts how a sweep's samples ended, and keeps the first few that went wrong.</summary>
internal sealed class SweepTally(int mostListed)
{
    private readonly List<SampleNote> _failures = [],
        _warnings = [];
    private int _failed,
        _warned;
    private double _meanError = double.NaN,
        _maxError = double.NaN;

    public int Completed { get; private set; }

    public int Pending { get; private set; }

    private int Total => Completed + Pending + _failed;

    private Status Status =>
        (Pending, _failed) switch
        {
            (> 0, _) => Status.Incomplete,
            (_, > 0) => Status.Failed,
            _ => Status.Completed,
        };

    private string? Message =>
        Status switch
        {
            Status.Incomplete =>
                $"the sweep was interrupted with {Spelling.Count(Pending)} of {Spelling.Count(Total)} samples to go. To finish it, add --resume.",
            Status.Failed =>
                $"{Spelling.Count(_failed)} of {Spelling.Count(Total)} samples failed; their values are NaN, and 'status' and 'reason' say why. Rerun one with 'shockline run CASE --sample K'.",
            _ => null,
        };

    public void Add(SampleNote note)
    {
        if (note.Status == SampleStatus.Pending)
        {
            Pending++;
            return;
        }

        bool hasFailed = note.Status != SampleStatus.Completed;
        Completed += hasFailed ? 0 : 1;
        _failed += hasFailed ? 1 : 0;
        _warned += !hasFailed && note.Reason.Length > 0 ? 1 : 0;
        _meanError = double.MaxNumber(_meanError, note.MeanError);
        _maxError = double.MaxNumber(_maxError, note.MaxError);
        List<SampleNote> listed = hasFailed ? _failures : _warnings;
        if (note.Reason.Length > 0 && listed.Count < mostListed)
            listed.Add(note);
    }

    public JsonObject ToJson(double seconds)
    {
        static JsonArray Listed(List<SampleNote> notes) =>
            Json.List(
                notes.Select(note => new JsonObject
                {
                    ["sample"] = note.Index,
                    ["status"] = note.Status.Name(),
                    ["reason"] = note.Reason,
                })
            );
        JsonObject json = RunSummary.Heading(Status, Message);
        json["samples"] = Total;
        json["completed"] = Completed;
        json["failed"] = _failed;
        json["pending"] = Pending;
        json["warned"] = _warned;
        json["seconds"] = seconds;
        json["worst_error"] = new JsonObject { ["mean"] = Json.Number(_meanError), ["max"] = Json.Number(_maxError) };
        (json["failures"], json["warnings"]) = (Listed(_failures), Listed(_warnings));
        return json;
    }

    public IEnumerable<(string, string)> Lines()
    {
        string pending = Pending > 0 ? $", {Spelling.Count(Pending)} to go" : "";
        yield return ("samples", $"{Spelling.Count(Completed)} completed, {Spelling.Count(_failed)} failed{pending}");
        string[] errors =
        [
            .. new[] { ("mean", _meanError), ("max", _maxError) }
                .Where(error => !double.IsNaN(error.Item2))
                .Select(error => $"{error.Item1} {error.Item2.Text(2)}"),
        ];
        if (errors.Length > 0)
            yield return ("error", $"estimated, in the worst sample and frame: {string.Join(", ", errors)}");
    }

    public ExitCode Report(Terminal terminal)
    {
        if (_warned > 0)
            terminal.Warn(
                $"{Spelling.Count(_warned)} completed samples have warnings, in 'reason'. Sample {_warnings[0].Index}: {_warnings[0].Reason}"
            );
        foreach (SampleNote failure in _failures.Take(3))
            terminal.Fail($"sample {failure.Index}: {failure.Reason}");
        if (Message is { } message)
            terminal.Fail(Pending > 0 ? message : $"error: {message}");
        return App.ExitCodeOf(Status);
    }
}
