using System.Text;

namespace Shockline.Cli;

/// <summary>A sweep that has been read and checked, and has touched no file yet.</summary>
internal sealed record PreparedSweep(DatasetPlan Plan, Job Job);

/// <summary>The kinds of message between ranks, in the order in which they are sent.</summary>
internal enum Tag
{
    Ready = 1,
    Samples,
    Record,
    Finished,
    Stop,
    Verdict,
}

/// <summary>
/// Starts and ends a sweep on every rank together. The ranks join before they read anything, so whatever goes wrong
/// on one is told to rank 0, which reports it, and all end with the same exit code.
/// </summary>
internal static class SweepRanks
{
    /// <param name="launcher">What started the ranks.</param>
    /// <param name="terminal">Where to report.</param>
    /// <param name="prepare">Reads the case, on every rank.</param>
    /// <param name="lead">Runs the sweep, on rank 0.</param>
    public static ExitCode Run(
        Launcher launcher,
        Terminal terminal,
        Func<PreparedSweep> prepare,
        Func<PreparedSweep, Mpi, ExitCode> lead
    )
    {
        using Mpi? mpi = Join(launcher, terminal);
        if (mpi is null)
            return ExitCode.BadInput;
        if (mpi.Rank > 0)
            return Follow(mpi, prepare);

        string[] reports =
        [
            .. Enumerable.Range(1, mpi.Size - 1).Select(rank => Encoding.UTF8.GetString(mpi.Receive(rank, Tag.Ready))),
        ];
        ExitCode code = App.Guarded(() => lead(Agreed(prepare(), reports), mpi), terminal);
        mpi.SendToOthers(Tag.Verdict, [(byte)code]);
        return code;
    }

    private static Mpi? Join(Launcher launcher, Terminal terminal)
    {
        try
        {
            return Mpi.Join(launcher);
        }
        catch (InputException refusal)
        {
            terminal.Fail(refusal.Message);
            Launcher.Abort(ExitCode.BadInput);
            return null;
        }
    }

    // A rank reports the fingerprint of its case, or else why it has none.
    private static PreparedSweep Agreed(PreparedSweep sweep, string[] reports)
    {
        int other = Array.FindIndex(reports, report => report != sweep.Plan.Fingerprint);
        if (other < 0)
            return sweep;
        string why = reports[other].All(char.IsAsciiHexDigit)
            ? "it reads a different case from rank 0."
            : reports[other];
        throw new InputException(
            $"rank {other + 1}",
            $"{why}\nEvery rank needs the same case and tables, at the same paths."
        );
    }

    private static ExitCode Follow(Mpi mpi, Func<PreparedSweep> prepare)
    {
        PreparedSweep? sweep = null;
        string report;
        try
        {
            sweep = prepare();
            report = sweep.Plan.Fingerprint;
        }
        catch (Exception error)
        {
            report = App.Explain(error).Message;
        }

        mpi.Send(0, Tag.Ready, Encoding.UTF8.GetBytes(report));
        if (mpi.AwaitEither(0, Tag.Samples, Tag.Verdict) == Tag.Samples)
            new SweepScheduler(sweep!.Plan, sweep.Job, mpi).Follow();
        return (ExitCode)mpi.Receive(0, Tag.Verdict)[0];
    }
}
