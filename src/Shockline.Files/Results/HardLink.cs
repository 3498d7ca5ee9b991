using System.Runtime.InteropServices;

namespace Shockline.Files;

/// <summary>A second name for a file, which takes no room. .NET 10 has no call of its own for it.</summary>
internal static partial class HardLink
{
    /// <summary>Copies the file where the file system has no hard links.</summary>
    public static void CreateOrCopy(string existing, string path)
    {
        bool isLinked = OperatingSystem.IsWindows()
            ? CreateHardLink(path, existing, 0) != 0
            : Link(existing, path) == 0;
        if (!isLinked)
            File.Copy(existing, path);
    }

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string existing, string path);

    [LibraryImport("kernel32", EntryPoint = "CreateHardLinkW", StringMarshalling = StringMarshalling.Utf16)]
    private static partial int CreateHardLink(string path, string existing, nint attributes);
}
