using System.IO.Hashing;
using System.Text;

namespace Shockline.Files;

/// <summary>
/// A folder of results. A list kept inside it records which files Shockline wrote, and what they held; only those are
/// ever replaced. The list stays locked while a command runs, so two commands cannot write over each other.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string ListName = ".shockline";
    private const string InProgress = "open";
    private const int HashedBytes = 8 << 20;

    private readonly FileStream _list;
    private readonly bool _isNew;
    private readonly Dictionary<string, string> _marks = [];

    /// <param name="path">The folder. It is created if need be.</param>
    /// <param name="writes">The files that the command may write.</param>
    /// <param name="bytes">About how much it will write.</param>
    /// <exception cref="InputException">One of the files is not Shockline's to replace, or there is no room.</exception>
    public OutputFolder(string path, IReadOnlyList<string> writes, double bytes = 0)
    {
        Path = path;
        if (path.Length == 0 || File.Exists(path))
            throw new InputException("--out", $"'{path}' is not a folder. Name a folder, new or existing.");
        string listPath = this[ListName];
        if (!File.Exists(listPath))
            RequireOwn(writes);
        RequireRoom(bytes - writes.Sum(name => File.Exists(this[name]) ? new FileInfo(this[name]).Length : 0));
        _isNew = !Directory.Exists(path);
        Directory.CreateDirectory(path);
        _list = Lock(listPath);
        try
        {
            using var reader = new StreamReader(_list, leaveOpen: true);
            foreach (
                string[] parts in reader.ReadToEnd().Split('\n').Select(line => line.Split('\t')).Where(parts => parts.Length == 2)
            )
                _marks[parts[0]] = parts[1];
            RequireOwn(writes);
        }
        catch
        {
            _list.Dispose();
            throw;
        }
    }

    public string Path { get; }

    /// <summary>The files that this command has written.</summary>
    public List<string> Written { get; } = [];

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>The path of a file that is about to be written.</summary>
    public string Claim(string name)
    {
        if (!Written.Contains(name))
            Written.Add(name);
        if (_marks.GetValueOrDefault(name) != InProgress)
        {
            _marks[name] = InProgress;
            Save();
        }

        return this[name];
    }

    /// <summary>Writes a file so that a crash leaves either the old one or the new one.</summary>
    public void Replace(string name, Action<Stream> write)
    {
        string draft = this[$"{ListName}-draft"];
        try
        {
            using (var stream = new FileStream(draft, FileMode.Create))
                write(stream);
            File.Move(draft, Claim(name), overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public void WriteText(string name, string text) => Replace(name, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Removes those of these files that Shockline wrote, so that no earlier result passes for part of a new one.</summary>
    public void Remove(params IEnumerable<string> names)
    {
        foreach (string name in names.Where(name => File.Exists(this[name]) && IsOwn(name)))
        {
            File.Delete(this[name]);
            Written.Remove(name);
        }
    }

    public void Dispose()
    {
        try
        {
            foreach (string name in Written.Where(name => File.Exists(this[name])))
                _marks[name] = Mark(name);
            foreach (string name in _marks.Keys.Where(name => !File.Exists(this[name])).ToList())
                _marks.Remove(name);
            if (Written.Count > 0)
                Save();
            _list.Dispose();

            // A command that wrote nothing leaves nothing.
            if (_marks.Count == 0)
                File.Delete(this[ListName]);
            if (_marks.Count == 0 && _isNew)
                Directory.Delete(Path);
        }
        catch (IOException)
        {
            // On a full disk the list keeps its earlier marks, which still say that the files are Shockline's.
            _list.Dispose();
        }
    }

    private static FileStream Lock(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException) when (File.Exists(path))
        {
            throw new InputException(
                "--out",
                "another Shockline command is writing to this folder. Wait for it, or choose another folder."
            );
        }
    }

    private void RequireOwn(IReadOnlyList<string> names)
    {
        if (names.FirstOrDefault(name => System.IO.Path.Exists(this[name]) && !IsOwn(name)) is { } other)
            throw new InputException(
                this[other],
                "Shockline did not write this file, or it has been changed since, so it will not be replaced. Move it away, or choose another folder with --out."
            );
    }

    private void RequireRoom(double bytes)
    {
        if (bytes < 1e7)
            return;
        string existing = System.IO.Path.GetFullPath(Path);
        while (!Directory.Exists(existing))
            existing = System.IO.Path.GetDirectoryName(existing)!;
        long free = new DriveInfo(existing).AvailableFreeSpace;
        if (bytes > free)
            throw new InputException(
                Path,
                $"the results need about {Resources.Gigabytes(bytes)}, and the disk has {Resources.Gigabytes(free)} free. Save fewer frames, cells or samples, or choose another disk with --out."
            );
    }

    private bool IsOwn(string name) =>
        File.Exists(this[name]) && _marks.TryGetValue(name, out string? mark) && (mark == InProgress || mark == Mark(name));

    private string Mark(string name)
    {
        using FileStream file = File.OpenRead(this[name]);
        var hash = new XxHash64();
        var block = new byte[1 << 16];
        for (int count; file.Position < HashedBytes && (count = file.Read(block)) > 0;)
            hash.Append(block.AsSpan(0, count));
        return FormattableString.Invariant($"{file.Length}:{hash.GetCurrentHashAsUInt64():x}");
    }

    private void Save()
    {
        _list.Position = 0;
        _list.Write(
            Encoding.UTF8.GetBytes(
                "The files that Shockline wrote here, and may replace.\n"
                    + string.Concat(_marks.Select(mark => $"{mark.Key}\t{mark.Value}\n"))
            )
        );
        _list.SetLength(_list.Position);
    }
}
