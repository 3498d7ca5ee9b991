using System.Text;

namespace Shockline.Files;

/// <summary>
/// A folder of results, as one command sees it. Only files that Shockline wrote are ever replaced, and an earlier
/// result is set aside, not removed, until <see cref="Complete"/> says that its replacement is whole.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string DraftName = Manifest.FileName + "-draft";

    // Less than this fits wherever anything does, and asking the disk costs start-up time.
    private const double FewBytes = 1e7;

    private readonly string _command;
    private readonly Action<string>? _note;
    private readonly Manifest _manifest;
    private readonly EarlierResults _earlier;
    private readonly bool _isNew;

    /// <param name="path">The folder. It is created if need be.</param>
    /// <param name="command">The command that writes.</param>
    /// <param name="writes">The files that it may write.</param>
    /// <param name="note">Is told where earlier results were left.</param>
    /// <exception cref="InputException">One of the files is not Shockline's to replace.</exception>
    public OutputFolder(string path, string command, IReadOnlyList<string> writes, Action<string>? note = null)
    {
        (Path, _command, _note) = (path, command, note);
        if (path.Length == 0 || File.Exists(path))
            throw new InputException("--out", $"'{path}' is not a folder. Name a folder, new or existing.");
        _isNew = !Directory.Exists(path);
        Directory.CreateDirectory(path);
        _manifest = new Manifest(path);
        _earlier = new EarlierResults(path, _manifest);
        if (writes.FirstOrDefault(name => System.IO.Path.Exists(this[name]) && !_manifest.IsOwn(name)) is not { } other)
            return;
        Dispose();
        throw new InputException(
            this[other],
            "Shockline did not write this file, or it has been changed since, so it will not be replaced. Move it away, or choose another folder with --out."
        );
    }

    public string Path { get; }

    /// <summary>The files that this command has written.</summary>
    public List<string> Written { get; } = [];

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>Whether a file is there that another command wrote.</summary>
    public bool IsAnothers(string name) => File.Exists(this[name]) && CommandOf(name) != _command;

    /// <summary>The length of a file, or 0 if it is not there.</summary>
    public long LengthOf(string name) => new FileInfo(this[name]) is { Exists: true } file ? file.Length : 0;

    /// <exception cref="InputException">The disk cannot take so many more bytes.</exception>
    public void RequireRoom(double bytes)
    {
        if (bytes < FewBytes)
            return;
        long free = new DriveInfo(System.IO.Path.GetFullPath(Path)).AvailableFreeSpace;
        if (bytes <= free)
            return;
        string earlier =
            _manifest.Names.Count > 0
                ? " Earlier results stay until the new ones are whole; delete them to make room."
                : "";
        throw new InputException(
            Path,
            $"the results need about {Resources.Gigabytes(bytes)}, and the disk has {Resources.Gigabytes(free)} free. "
                + $"Save fewer frames, cells or samples, or choose another disk with --out.{earlier}"
        );
    }

    /// <summary>The path of a file that is about to be written or continued.</summary>
    public string Claim(string name)
    {
        if (!Written.Contains(name))
        {
            Written.Add(name);
            _manifest.Open(name, _command);
            _manifest.Save();
        }

        return this[name];
    }

    /// <summary>Writes a file so that a crash leaves either the old one or the new one.</summary>
    public void Replace(string name, Action<Stream> write) => ReplaceFile(name, draft =>
        {
            using var stream = new FileStream(draft, FileMode.CreateNew);
            write(stream);
        });

    public void WriteText(string name, string text) =>
        Replace(name, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Gives a file a second name.</summary>
    public void Link(string name, string secondName) =>
        ReplaceFile(secondName, draft => HardLink.CreateOrCopy(this[name], draft));

    public void Rename(string name, string newName)
    {
        MoveIn(this[name], newName);
        Written.Remove(name);
    }

    /// <summary>Moves this command's earlier files away, so that none passes for part of the new result.</summary>
    /// <param name="names">The files, of which any may be missing.</param>
    /// <param name="forGood">Whether they outlast <see cref="Complete"/>.</param>
    public void SetAside(IEnumerable<string> names, bool forGood = false) =>
        _earlier.Take([.. Own(names).Select(name => (name, _command))], forGood);

    /// <summary>Removes files of this command that have served their purpose.</summary>
    public void Remove(params IEnumerable<string> names)
    {
        foreach (string name in Own(names))
        {
            File.Delete(this[name]);
            Written.Remove(name);
        }
    }

    /// <summary>Says that the new result is whole. Once it is on the disk, this command's earlier ones go.</summary>
    public void Complete()
    {
        string[] replaced = _earlier.Of(_command);
        if (replaced.Length == 0)
            return;
        foreach (string name in Written)
        {
            using var file = File.OpenHandle(this[name], access: FileAccess.Write, share: FileShare.ReadWrite);
            RandomAccess.FlushToDisk(file);
        }

        _earlier.Discard(replaced);
    }

    public void Dispose()
    {
        if (_earlier.Place is { } place)
            _note?.Invoke($"note: results that were here before are kept in {place}.");
        try
        {
            foreach (string name in Written.Where(name => File.Exists(this[name])))
                _manifest.Close(name, _command);
            _manifest.ForgetMissing();
            if (Written.Count > 0)
                _manifest.Save();
            _manifest.Dispose();

            // A command that wrote nothing leaves nothing.
            if (_manifest.Names.Count == 0)
                File.Delete(this[Manifest.FileName]);
            if (_manifest.Names.Count == 0 && _isNew)
                Directory.Delete(Path);
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            // On a full disk the list keeps its earlier marks, which still say that the files are Shockline's.
            _manifest.Dispose();
        }
    }

    private string CommandOf(string name) => _manifest.CommandOf(name) ?? _command;

    private string[] Own(IEnumerable<string> names) =>
        [.. names.Where(name => !IsAnothers(name) && _manifest.IsOwn(name))];

    private void ReplaceFile(string name, Action<string> create)
    {
        string draft = this[DraftName];

        // A draft that a crash left may be a link to a dataset, and must not be written into.
        File.Delete(draft);
        try
        {
            create(draft);
            MoveIn(draft, name);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private void MoveIn(string path, string name)
    {
        if (IsAnothers(name))
            _earlier.Take([(name, CommandOf(name))], forGood: false);
        File.Move(path, Claim(name), overwrite: true);
    }
}
