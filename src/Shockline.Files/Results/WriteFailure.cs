namespace Shockline.Files;

/// <summary>Tells why a file could not be written. .NET puts the system's own error number in HResult.</summary>
internal static class WriteFailure
{
    // ENOSPC, then EDQUOT on Linux and macOS, then Windows' two codes for a full disk and its code for a quota.
    private static readonly int[] Full =
    [
        28,
        OperatingSystem.IsMacOS() ? 69 : 122,
        Windows(39),
        Windows(112),
        Windows(1295),
    ];

    // EROFS, and ERROR_WRITE_PROTECT.
    private static readonly int[] ReadOnly = [30, Windows(19)];

    // EWOULDBLOCK, and ERROR_SHARING_VIOLATION.
    private static readonly int[] Locked = [OperatingSystem.IsMacOS() ? 35 : 11, Windows(32)];

    public static bool Is(Exception error) => error is IOException or UnauthorizedAccessException;

    public static bool IsLocked(IOException error) => Locked.Contains(error.HResult);

    /// <summary>The cause, and its mend.</summary>
    public static string Explain(Exception error) => $"{error.Message.TrimEnd('.')}. {Mend(error)}";

    private static string Mend(Exception error)
    {
        if (Full.Contains(error.HResult))
            return "Free some space, or choose another disk with --out.";
        if (error is UnauthorizedAccessException || ReadOnly.Contains(error.HResult))
            return "The folder is read-only for you: change its permissions, or choose another with --out.";
        if (Locked.Contains(error.HResult))
            return "Close the program that has the file open, or choose another folder with --out.";
        return "Check the folder's path, or choose another with --out.";
    }

    private static int Windows(int code) => unchecked((int)0x80070000) | code;
}
