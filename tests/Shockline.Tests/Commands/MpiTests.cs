using Shockline.Cli;
using Shockline.Files;

namespace Shockline.Tests;

public sealed class MpiTests : IDisposable
{
    private const string Mpich = "mpirun.mpich -launcher fork -hosts 127.0.0.1";
    private const string MpichByPort = Mpich + " -localhost 127.0.0.1 -pmi-port";
    private const string OpenMpi = "mpirun.openmpi --oversubscribe --mca pml ob1 --mca btl self,vader";

    private static readonly string[] Sweep =
    [
        "sweep",
        "vanishing-viscosity",
        "--set",
        "cells=32",
        "--no-plot",
        "--out",
        "out",
    ];
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData(Mpich, "libmpi.so.40")]
    [InlineData(MpichByPort, "libmpi.so.40")]
    [InlineData(OpenMpi, "libmpich.so.12")]
    public void Two_ranks_make_the_same_file_and_plain_JSON_and_the_wrong_library_is_noticed(
        string launcher,
        string otherLibrary
    )
    {
        Result result = Launch(launcher, ["-n", "2", Sandbox.Executable, .. Sweep, "--json"]).Expect(0);
        Assert.Equal(6, (int)result.Json["completed"]);
        _box.Run([.. Sweep[..4], "--out", _box["alone"]]).Expect(0);
        Assert.Equal(_box.Bytes("alone/dataset.h5"), _box.Bytes("out/dataset.h5"));
        Launch(launcher, ["-n", "2", Sandbox.Executable, .. Sweep, "--set", "end=0.2", "--resume"])
            .Expect(2, "has changed");
        Launch(launcher, ["-n", "2", Sandbox.Executable, .. Sweep], otherLibrary).Expect(2, Mpi.LibraryVariable);
    }

    [Theory]
    [InlineData(Mpich, "vanishing-viscosity", "missing.toml", "rank 1: missing.toml: there is no such file")]
    [InlineData(Mpich, "missing.toml", "vanishing-viscosity", "missing.toml: there is no such file")]
    [InlineData(Mpich, "vanishing-viscosity", "gaussian-field", "rank 1: it reads a different case")]
    [InlineData(MpichByPort, "vanishing-viscosity", "hump", "needs a [sweep]")]
    [InlineData(OpenMpi, "vanishing-viscosity", "missing.toml", "rank 1: missing.toml: there is no such file")]
    public void A_rank_that_cannot_read_the_case_ends_the_job_before_anything_is_written(
        string launcher,
        string first,
        string second,
        string words
    )
    {
        string[] Rank(string name) => ["-n", "1", Sandbox.Executable, "sweep", name, "--out", "out"];
        Launch(launcher, [.. Rank(first), ":", .. Rank(second)]).Expect(2, words);
        Assert.False(Directory.Exists(_box.Out));
    }

    [Fact]
    public void A_rank_without_its_library_ends_the_job()
    {
        string[] rank = [Sandbox.Executable, .. Sweep];
        Launch(Mpich, ["-n", "1", .. rank, ":", "-n", "1", "env", $"{Mpi.LibraryVariable}=missing.so", .. rank])
            .Expect(2, "missing.so");
    }

    [Theory]
    [InlineData("SLURM_STEP_NUM_TASKS", "--quiet")]
    [InlineData("PMI_SIZE", "--no-mpi")]
    public void One_process_sweeps_alone_in_a_Slurm_shell_or_when_told_to(string variable, string flag)
    {
        Sandbox.Finish(_box.Start(Sandbox.Executable, [.. Sweep, flag], (variable, "4"))).Expect(0);
        Assert.Equal(6, (int)_box.Summary["completed"]);
    }

    [Theory]
    [InlineData("SLURM_NTASKS=8", false, null)]
    [InlineData("PMI_SIZE=1", false, null)]
    [InlineData("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0", false, null)]
    [InlineData("SLURM_STEP_NUM_TASKS=4 PMIX_RANK=0", false, 4)]
    [InlineData("SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0", false, null)]
    [InlineData("SLURM_STEP_NUM_TASKS=4 PMI_SIZE=4", true, 4)]
    [InlineData("SLURM_STEP_NUM_TASKS=4 SHOCKLINE_MPI_LIBRARY=mine.so", false, 4)]
    [InlineData("SLURM_STEP_NUM_TASKS=4 PMIX_RANK=0 SLURM_PTY_PORT=1", true, null)]
    [InlineData("SLURM_STEP_NUM_TASKS=4 PMIX_RANK=0 SLURM_PTY_PORT=1", false, 4)]
    [InlineData("SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1 OMPI_COMM_WORLD_SIZE=2", true, 2)]
    [InlineData("MPI_LOCALNRANKS=2 PMI_ID=5", false, 6)]
    public void MPI_is_wanted_only_under_a_launcher_of_several_processes(
        string environment,
        bool hasKeyboard,
        int? size
    ) => Assert.Equal(size, Detect(environment, hasKeyboard)?.LeastSize);

    [Fact]
    public void The_other_tasks_of_an_srun_without_MPI_say_what_to_add() =>
        Assert.Contains(
            "--mpi=pmix",
            Assert.Throws<InputException>(() => Detect("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=2", false)).Message
        );

    private static Launcher Detect(string environment, bool hasKeyboard)
    {
        var variables = environment
            .Split(' ')
            .Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        return Launcher.Detect(variables.GetValueOrDefault, hasKeyboard, _ => { });
    }

    private Result Launch(string launcher, string[] arguments, string library = "") =>
        Sandbox.Finish(
            _box.Start(
                Sandbox.NeedProgram(launcher.Split(' ')[0]),
                [.. launcher.Split(' ')[1..], .. arguments],
                ("TERM", "xterm-256color"),
                ("UCX_TLS", "sm,self"),
                ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
                ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
                (Mpi.LibraryVariable, library)
            )
        );
}
