using System.IO.Hashing;
using System.Text;

namespace Shockline.Files;

/// <summary>
/// The list, kept in a folder of results, of the files that Shockline wrote there: what each held, and which command
/// wrote it. The list stays locked while it is open, so two commands cannot write over each other.
/// </summary>
internal sealed class Manifest : IDisposable
{
    public const string FileName = ".shockline";

    private const string Heading = "The files that Shockline wrote here, and may replace.\n";
    private const string InProgress = "open";

    // With the length, this much notices an edit without reading a dataset of gigabytes.
    private const int HashedBytes = 8 << 20;

    private readonly string _folder;
    private readonly FileStream _file;
    private readonly Dictionary<string, (string Mark, string? Command)> _entries = [];

    /// <exception cref="InputException">Another command has it open.</exception>
    public Manifest(string folder)
    {
        _folder = folder;
        _file = Lock(Path.Combine(folder, FileName));
        using var reader = new StreamReader(_file, leaveOpen: true);
        while (reader.ReadLine() is { } line)
        {
            if (line.Split('\t') is [var name, var mark, .. var rest])
                _entries[name] = (mark, rest.FirstOrDefault());
        }
    }

    public IReadOnlyCollection<string> Names => _entries.Keys;

    /// <summary>Whether Shockline wrote the file, and nobody has changed it since.</summary>
    public bool IsOwn(string name) =>
        File.Exists(PathOf(name))
        && _entries.TryGetValue(name, out var entry)
        && (entry.Mark == InProgress || entry.Mark == Mark(name));

    /// <returns>Null if it is not known, and only one command writes files of that name.</returns>
    public string? CommandOf(string name) =>
        _entries.TryGetValue(name, out var entry) ? entry.Command ?? CommandInVersion1(name) : null;

    /// <summary>Lists a file that is being written, whatever it comes to hold.</summary>
    public void Open(string name, string command) => _entries[name] = (InProgress, command);

    /// <summary>Lists a file with what it holds now.</summary>
    public void Close(string name, string command) => _entries[name] = (Mark(name), command);

    public void ForgetMissing()
    {
        foreach (string name in Names.Where(name => !File.Exists(PathOf(name))).ToList())
            _entries.Remove(name);
    }

    public void Save()
    {
        var text = new StringBuilder(Heading);
        foreach (var (name, entry) in _entries)
            text.Append($"{name}\t{entry.Mark}\t{CommandOf(name)}".TrimEnd()).Append('\n');
        _file.Position = 0;
        _file.Write(Encoding.UTF8.GetBytes(text.ToString()));
        _file.SetLength(_file.Position);
    }

    public void Dispose() => _file.Dispose();

    private static FileStream Lock(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException error) when (WriteFailure.IsLocked(error))
        {
            throw new InputException(
                "--out",
                "another Shockline command is writing to this folder. Wait for it, or choose another folder."
            );
        }
    }

    // The lists of 1.0.0 name no commands, so the files beside it show who wrote a file that several commands write.
    private string? CommandInVersion1(string name)
    {
        bool hasRun = _entries.ContainsKey(SolutionCsv.FileName);
        return name switch
        {
            RunSummary.FileName => hasRun ? "run" : "sweep",
            Dataset.FileName or Dataset.PartialName => hasRun && DatasetLayout.CountSamples(PathOf(name)) == 1
                ? "run"
                : "sweep",
            Report.FileName when hasRun => "run",
            Report.FileName => _entries.ContainsKey("compare.csv") ? "compare" : "converge",
            _ => null,
        };
    }

    private string PathOf(string name) => Path.Combine(_folder, name);

    private string Mark(string name)
    {
        using FileStream file = File.OpenRead(PathOf(name));
        var hash = new XxHash64();
        var block = new byte[1 << 16];
        for (int count; file.Position < HashedBytes && (count = file.Read(block)) > 0; )
            hash.Append(block.AsSpan(0, count));
        return FormattableString.Invariant($"{file.Length}:{hash.GetCurrentHashAsUInt64():x}");
    }
}
