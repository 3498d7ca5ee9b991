using System.Runtime.InteropServices;

namespace Shockline;

/// <summary>Asks Linux to back a large array with 2 MB pages. With small ones, address translation bounds a sweep over it.</summary>
internal static unsafe class LargePages
{
    private const int Size = 2 << 20;
    private const int HugePageAdvice = 14;

    public static void Request(double* start, int length)
    {
        nint from = ((nint)start + Size - 1) & -Size,
            to = (nint)(start + length) & -Size;
        if (
            to <= from
            || !OperatingSystem.IsLinux()
            || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint advise)
        )
            return;

        // It is only advice, so a refusal needs no handling.
        _ = ((delegate* unmanaged<nint, nint, int, int>)advise)(from, to - from, HugePageAdvice);
    }
}
