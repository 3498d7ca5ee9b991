using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace Shockline.Cli;

/// <summary>
/// The threads, and under MPI the ranks, that solve a sweep's samples. Rank 0 deals the samples out and alone writes
/// files, so the machines need no shared disk, and a resumed sweep may use another number of ranks.
/// </summary>
internal sealed class SweepScheduler(DatasetPlan plan, Job job, Mpi? mpi)
{
    /// <summary>Solves samples, and calls <paramref name="store"/> with each, from several threads.</summary>
    public void Solve(int[] samples, Action<SampleRecord> store)
    {
        if (mpi is null)
        {
            SolveHere(samples, store, job.Terminal.Interruption);
            return;
        }

        int[] Share(int rank) => [.. samples.Where((_, k) => k % mpi.Size == rank)];
        for (int rank = 1; rank < mpi.Size; rank++)
            mpi.Send(rank, Tag.Samples, [.. MemoryMarshal.AsBytes(Share(rank).AsSpan())]);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Terminal.Interruption);
        Task own = Task.Factory.StartNew(() => SolveHere(Share(0), store, stop.Token), TaskCreationOptions.LongRunning);
        Exception? trouble = Gather(store, own, stop);
        own.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
        if ((trouble ?? own.Exception?.InnerException) is { } error)
            throw error;
    }

    /// <summary>Runs the part of any other rank.</summary>
    public void Follow()
    {
        int[] samples = MemoryMarshal.Cast<byte, int>(mpi!.Receive(0, Tag.Samples)).ToArray();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Terminal.Interruption);
        using var outbox = new BlockingCollection<byte[]>(boundedCapacity: 2);
        Task own = Task.Factory.StartNew(
            () => SolveHere(samples, record => outbox.Add(record.ToBytes()), stop.Token),
            TaskCreationOptions.LongRunning
        );
        while (!own.IsCompleted || outbox.Count > 0)
        {
            if (outbox.TryTake(out byte[]? record, millisecondsTimeout: 20))
                mpi.Send(0, Tag.Record, record);
            if (mpi.Has(0, Tag.Stop))
                stop.Cancel();
        }

        string trouble = own.Exception?.InnerException is { } error and not OperationCanceledException
            ? error.Message
            : "";
        mpi.Send(0, Tag.Finished, Encoding.UTF8.GetBytes(trouble));
        mpi.Receive(0, Tag.Stop);
    }

    // Keeps receiving after a failure, since a rank that is sending cannot stop until it has been heard.
    private Exception? Gather(Action<SampleRecord> store, Task own, CancellationTokenSource stop)
    {
        Exception? trouble = null;
        var working = Enumerable.Range(1, mpi!.Size - 1).ToList();
        bool hasToldToStop = false;
        while (working.Count > 0)
        {
            if (trouble is not null || own.IsFaulted)
                stop.Cancel();
            if (stop.IsCancellationRequested && !hasToldToStop)
                mpi.SendToOthers(Tag.Stop, []);
            hasToldToStop |= stop.IsCancellationRequested;
            int rank = working.Find(other => mpi.Has(other, Tag.Record) || mpi.Has(other, Tag.Finished));
            if (rank == 0)
            {
                Thread.Sleep(2);
            }
            else if (mpi.Has(rank, Tag.Record))
            {
                byte[] record = mpi.Receive(rank, Tag.Record);
                trouble ??= Attempt(() => store(SampleRecord.FromBytes(record, plan)));
            }
            else
            {
                working.Remove(rank);
                if (Encoding.UTF8.GetString(mpi.Receive(rank, Tag.Finished)) is { Length: > 0 } why)
                    trouble ??= new InputException(
                        $"rank {rank}",
                        $"this rank could not do its share: {why}. The finished samples are kept for --resume."
                    );
            }
        }

        if (!hasToldToStop)
            mpi.SendToOthers(Tag.Stop, []);
        return trouble;
    }

    private static Exception? Attempt(Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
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
