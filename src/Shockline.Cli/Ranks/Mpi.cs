using System.Runtime.InteropServices;

namespace Shockline.Cli;

/// <summary>
/// The few MPI calls that a sweep needs, for MPICH and Open MPI alike, loaded only under a launcher. Handles are
/// integers in one and addresses in the other; both fit a register. All calls come from the thread that joined.
/// </summary>
internal sealed unsafe class Mpi : IDisposable
{
    public const string LibraryVariable = "SHOCKLINE_MPI_LIBRARY";

    private const int ThreadFunneled = 1;
    private const int StatusWords = 16;
    private const nint MpichWorld = 0x44000000,
        MpichByte = 0x4C00010D;

    private readonly nint _library,
        _world,
        _byte;

    private Mpi(nint library, Launcher launcher)
    {
        _library = library;
        bool isOpenMpi = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world);
        (_world, _byte) = isOpenMpi ? (world, Export("ompi_mpi_byte")) : (MpichWorld, MpichByte);
        int provided,
            rank,
            size;
        Check(
            ((delegate* unmanaged<nint, nint, int, int*, int>)Export("MPI_Init_thread"))(
                0,
                0,
                ThreadFunneled,
                &provided
            )
        );
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(_world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(_world, &size));
        (Rank, Size, Cores) = (rank, size, Math.Max(1, Environment.ProcessorCount / Math.Max(1, launcher.RanksHere)));
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>This rank's share of the cores.</summary>
    public int Cores { get; }

    /// <exception cref="InputException">The library is missing, or does not belong to the launcher.</exception>
    public static Mpi Join(Launcher launcher)
    {
        string mend =
            $"Use the launcher and the library of one MPI, name the library in {LibraryVariable}, or do without by --no-mpi.";
        nint library = 0;
        string name = Array.Find(launcher.Libraries, candidate =>
            NativeLibrary.TryLoad(candidate, out library)
            && NativeLibrary.TryGetExport(library, "MPI_Init_thread", out _)
        )
            ?? throw new InputException(
                "MPI",
                $"the sweep was started by {launcher.Name}, but {Spelling.List(launcher.Libraries)} could not be loaded. {mend}"
            );

        // Under the wrong launcher each process believes that it is alone, and all would write the same file.
        var mpi = new Mpi(library, launcher);
        if (mpi.Size == (launcher.Size ?? Math.Max(mpi.Size, launcher.LeastSize)))
            return mpi;
        mpi.Dispose();
        throw new InputException(
            "MPI",
            $"{launcher.Name} started {(launcher.Size is null ? "at least " : "")}{launcher.LeastSize} processes, but {name} sees {mpi.Size}: the launcher does not match the library. {mend}"
        );
    }

    public void Send(int rank, Tag tag, byte[] message)
    {
        fixed (byte* bytes = message)
            Check(
                ((delegate* unmanaged<byte*, int, nint, int, Tag, nint, int>)Export("MPI_Send"))(
                    bytes,
                    message.Length,
                    _byte,
                    rank,
                    tag,
                    _world
                )
            );
    }

    public void SendToOthers(Tag tag, byte[] message)
    {
        for (int rank = 1; rank < Size; rank++)
            Send(rank, tag, message);
    }

    /// <summary>Waits for a message of either kind, and leaves it to be received.</summary>
    public Tag AwaitEither(int rank, Tag first, Tag second)
    {
        while (!Has(rank, first) && !Has(rank, second))
            Thread.Sleep(2);
        return Has(rank, first) ? first : second;
    }

    public bool Has(int rank, Tag tag) => Waiting(rank, tag) is not null;

    /// <summary>Waits by sleeping; a blocking receive would spin on a core that a solver could use.</summary>
    public byte[] Receive(int rank, Tag tag)
    {
        int? length;
        while ((length = Waiting(rank, tag)) is null)
            Thread.Sleep(2);
        var message = new byte[length.Value];
        long* status = stackalloc long[StatusWords];
        fixed (byte* bytes = message)
            Check(
                ((delegate* unmanaged<byte*, int, nint, int, Tag, nint, long*, int>)Export("MPI_Recv"))(
                    bytes,
                    message.Length,
                    _byte,
                    rank,
                    tag,
                    _world,
                    status
                )
            );
        return message;
    }

    public void Dispose() => ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    private static void Check(int code)
    {
        if (code != 0)
            throw new InvalidOperationException($"an MPI call failed with code {code}");
    }

    private int? Waiting(int rank, Tag tag)
    {
        int found,
            length;
        long* status = stackalloc long[StatusWords];
        Check(
            ((delegate* unmanaged<int, Tag, nint, int*, long*, int>)Export("MPI_Iprobe"))(
                rank,
                tag,
                _world,
                &found,
                status
            )
        );
        if (found == 0)
            return null;
        Check(((delegate* unmanaged<long*, nint, int*, int>)Export("MPI_Get_count"))(status, _byte, &length));
        return length;
    }

    private nint Export(string name) => NativeLibrary.GetExport(_library, name);
}
