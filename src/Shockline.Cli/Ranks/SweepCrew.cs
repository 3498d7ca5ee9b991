using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace Shockline.Cli;

/// <summary>
/// The threads, and under MPI the ranks, that solve a sweep's samples. Rank 0 deals the samples out and alone writes
/// files, so the machines need no shared disk, and a resumed sweep may use another number of ranks.
/// </summary>
internal sealed class SweepCrew(DatasetPlan plan, Job job, Mpi? mpi)
{
    private bool _hasDealt;

    private enum Tag
    {
        Samples = 1,
        Record,
        Finished,
        Stop,
        Verdict,
    }

    private int Followers => (mpi?.Size ?? 1) - 1;

    /// <summary>Runs rank 0's part, and whatever happens tells the other ranks how it ended.</summary>
    public ExitCode Lead(Func<ExitCode> work)
    {
        if (mpi is null)
            return work();
        ExitCode code = App.Guarded(work, job.Terminal);
        if (!_hasDealt)
            Solve([], _ => { });
        TellAll(Tag.Verdict, [(byte)code]);
        return code;
    }

    /// <summary>Solves samples, and calls <paramref name="store"/> with each, from several threads.</summary>
    public void Solve(int[] samples, Action<SampleRecord> store)
    {
        _hasDealt = true;
        if (mpi is null)
        {
            SolveHere(samples, store, job.Terminal.Interruption);
            return;
        }

        int[] Share(int rank) => [.. samples.Where((_, k) => k % mpi.Size == rank)];
        for (int rank = 1; rank < mpi.Size; rank++)
            mpi.Send(
                rank,
                (int)Tag.Samples,
                [.. Convert.FromHexString(plan.Fingerprint), .. MemoryMarshal.AsBytes(Share(rank).AsSpan())]
            );
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Terminal.Interruption);
        Task own = Task.Factory.StartNew(() => SolveHere(Share(0), store, stop.Token), TaskCreationOptions.LongRunning);
        Exception? trouble = Gather(store, own, stop);
        own.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
        if ((trouble ?? own.Exception?.InnerException) is { } error)
            throw error;
    }

    /// <summary>Runs the part of any other rank.</summary>
    public ExitCode Follow()
    {
        byte[] dealt = mpi!.Receive(0, (int)Tag.Samples),
            fingerprint = Convert.FromHexString(plan.Fingerprint);
        bool isSameCase = dealt.AsSpan().StartsWith(fingerprint);
        int[] samples = isSameCase ? MemoryMarshal.Cast<byte, int>(dealt.AsSpan(fingerprint.Length)).ToArray() : [];
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Terminal.Interruption);
        using var outbox = new BlockingCollection<byte[]>(boundedCapacity: 2);
        Task own = Task.Factory.StartNew(
            () => SolveHere(samples, record => outbox.Add(record.ToBytes()), stop.Token),
            TaskCreationOptions.LongRunning
        );
        while (!own.IsCompleted || outbox.Count > 0)
        {
            if (outbox.TryTake(out byte[]? record, millisecondsTimeout: 20))
                mpi.Send(0, (int)Tag.Record, record);
            if (mpi.Has(0, (int)Tag.Stop))
                stop.Cancel();
        }

        string trouble =
            !isSameCase ? "it reads a different case from rank 0"
            : own.Exception?.InnerException is { } error and not OperationCanceledException ? error.Message
            : "";
        mpi.Send(0, (int)Tag.Finished, Encoding.UTF8.GetBytes(trouble));
        mpi.Receive(0, (int)Tag.Stop);
        return (ExitCode)mpi.Receive(0, (int)Tag.Verdict)[0];
    }

    // Keeps receiving after a failure, since a rank that is sending cannot stop until it has been heard.
    private Exception? Gather(Action<SampleRecord> store, Task own, CancellationTokenSource stop)
    {
        Exception? trouble = null;
        var working = Enumerable.Range(1, Followers).ToList();
        bool hasToldToStop = false;
        while (working.Count > 0)
        {
            if (trouble is not null || own.IsFaulted)
                stop.Cancel();
            if (stop.IsCancellationRequested && !hasToldToStop)
                TellAll(Tag.Stop, []);
            hasToldToStop |= stop.IsCancellationRequested;
            int rank = working.Find(other => mpi!.Has(other, (int)Tag.Record) || mpi.Has(other, (int)Tag.Finished));
            if (rank == 0)
            {
                Thread.Sleep(2);
            }
            else if (mpi!.Has(rank, (int)Tag.Record))
            {
                SampleRecord record = SampleRecord.FromBytes(mpi.Receive(rank, (int)Tag.Record), plan);
                trouble ??= Attempt(() => store(record));
            }
            else
            {
                working.Remove(rank);
                if (Encoding.UTF8.GetString(mpi.Receive(rank, (int)Tag.Finished)) is { Length: > 0 } why)
                    trouble ??= new InputException(
                        $"rank {rank}",
                        $"this rank could not do its share: {why}. The finished samples are kept for --resume."
                    );
            }
        }

        if (!hasToldToStop)
            TellAll(Tag.Stop, []);
        return trouble;
    }

    private static IOException? Attempt(Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (IOException error)
        {
            return error;
        }
    }

    private void TellAll(Tag tag, byte[] message)
    {
        for (int rank = 1; rank <= Followers; rank++)
            mpi!.Send(rank, (int)tag, message);
    }

    private void SolveHere(int[] samples, Action<SampleRecord> store, CancellationToken cancellation)
    {
        (Problem, Method) Build(Sample sample)
        {
            Case bound = CaseBinder.BindSample(plan.Case.Source, sample.Index);
            InvalidProblemException.ThrowIfAny(ProblemRules.Faults(bound.Problem));
            plan.RequireFit(bound.Problem);
            return (bound.Problem, bound.Method);
        }

        var options = new SolveOptions
        {
            Threads = job.Threads ?? mpi?.Cores ?? Environment.ProcessorCount,
            Cancellation = cancellation,
        };
        plan.Case.Sweep!.Run(samples, Build, options, result => store(SampleRecord.Of(result, plan)));
    }
}
