namespace Shockline.Cli;

/// <summary>What mpirun or srun has told this process through its environment.</summary>
/// <param name="Name">The launcher, for messages.</param>
/// <param name="Size">How many processes it started; null if it does not say.</param>
/// <param name="RanksHere">How many of them share this machine's cores.</param>
/// <param name="Libraries">The MPI libraries to try, the one that goes with it first.</param>
internal sealed record Launcher(string Name, int? Size, int RanksHere, string[] Libraries)
{
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    /// <returns>Null if there is no launcher, or it started only this process.</returns>
    public static Launcher? Detect(Func<string, string?> environment)
    {
        int? Number(string name) => int.TryParse(environment(name), out int value) ? value : null;
        Launcher? launcher =
            Number("OMPI_COMM_WORLD_SIZE") is { } openSize
                ? new("Open MPI's mpirun", openSize, Number("OMPI_COMM_WORLD_LOCAL_SIZE") ?? 1, OpenMpi)
            : Number("PMI_SIZE") is { } pmiSize
                ? new("MPICH's mpirun, or srun with PMI", pmiSize, Number("MPI_LOCALNRANKS") ?? 1, Mpich)
            // A batch script has SLURM_NTASKS too, but only srun sets the size of a step.
            : Number("SLURM_STEP_NUM_TASKS") is { } tasks ? new("srun", tasks, 1, [.. OpenMpi, .. Mpich])
            : Number("PMIX_RANK") is not null ? new("a PMIx launcher", null, 1, [.. OpenMpi, .. Mpich])
            : null;
        return launcher is null or { Size: 1 } ? null
            : environment(Mpi.LibraryVariable) is { Length: > 0 } chosen ? launcher with { Libraries = [chosen] }
            : launcher;
    }
}
