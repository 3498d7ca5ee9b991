using System.Text.RegularExpressions;

namespace Shockline.Files;

/// <summary>
/// Results that were in the way of new ones. They wait in the subfolders earlier-1, earlier-2 and so on, each a folder
/// of results in its own right, until the command that wrote them has a whole replacement.
/// </summary>
internal sealed partial class EarlierResults(string folder, Manifest manifest)
{
    private string? _subfolder;

    /// <summary>Where this command has left earlier results; null if it has left none.</summary>
    public string? Place => _subfolder is not null && Directory.Exists(PathOf(_subfolder)) ? PathOf(_subfolder) : null;

    /// <param name="files">Files of the folder, each with the command that wrote it.</param>
    /// <param name="forGood">Whether nothing is to replace them, so that only the user removes them.</param>
    public void Take(IReadOnlyList<(string Name, string Command)> files, bool forGood)
    {
        if (files.Count == 0)
            return;
        _subfolder ??= Enumerable
            .InfiniteSequence(1, 1)
            .Select(k => $"earlier-{k}")
            .First(name => !Path.Exists(PathOf(name)));
        Directory.CreateDirectory(PathOf(_subfolder));
        using var inner = new Manifest(PathOf(_subfolder));
        foreach (var (name, command) in files)
        {
            File.Move(PathOf(name), PathOf($"{_subfolder}/{name}"));
            inner.Close(name, command);
            if (!forGood)
                manifest.Close($"{_subfolder}/{name}", command);
        }

        inner.Save();
        manifest.Save();
    }

    /// <summary>The files of a command that are waiting, and that nobody has changed.</summary>
    public string[] Of(string command) =>
        [
            .. manifest.Names.Where(name =>
                Waiting().IsMatch(name) && manifest.CommandOf(name) == command && manifest.IsOwn(name)
            ),
        ];

    public void Discard(string[] names)
    {
        foreach (string name in names)
            File.Delete(PathOf(name));
        foreach (string subfolder in names.Select(name => PathOf(name.Split('/')[0])).Distinct())
        {
            if (
                Directory.EnumerateFileSystemEntries(subfolder).All(path => Path.GetFileName(path) == Manifest.FileName)
            )
                Directory.Delete(subfolder, recursive: true);
        }
    }

    [GeneratedRegex(@"^earlier-\d+/[^/\\]+$")]
    private static partial Regex Waiting();

    private string PathOf(string name) => Path.Combine(folder, name);
}
