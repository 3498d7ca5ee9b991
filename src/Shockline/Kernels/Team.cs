using System.Runtime.ExceptionServices;

namespace Shockline;

internal interface ITeamJob
{
    void Work(int member, int members);
}

/// <summary>
/// Threads that share one short job after another. The thread pool takes longer to wake than a step takes to run,
/// and allocates, so these spin between jobs before they sleep. They start when first needed.
/// </summary>
internal sealed class Team(int size) : IDisposable
{
    private const int SpinsBeforeYield = 400;
    private const int SpinsBeforeSleep = 4000;

    private readonly object _gate = new();
    private readonly List<Thread> _helpers = [];
    private ITeamJob? _job;
    private ExceptionDispatchInfo? _error;
    private int _members,
        _round,
        _busy,
        _sleepers;

    public int Size => size;

    public void Run(ITeamJob job, int members)
    {
        if (members == 1)
        {
            job.Work(0, 1);
            return;
        }

        while (_helpers.Count < members - 1)
            Hire(_helpers.Count + 1, _round);
        (_job, _members, _busy) = (job, members, _helpers.Count);
        Announce();
        Attempt(job, 0);
        for (int spins = 0; Volatile.Read(ref _busy) > 0; spins++)
            Pause(spins);
        _error?.Throw();
    }

    public void Dispose()
    {
        _job = null;
        Announce();
        _helpers.ForEach(helper => helper.Join());
        _helpers.Clear();
    }

    private static void Pause(int spins)
    {
        if (spins < SpinsBeforeYield)
            Thread.SpinWait(1);
        else
            Thread.Yield();
    }

    private void Hire(int member, int round)
    {
        _helpers.Add(new Thread(() => Serve(member, round)) { IsBackground = true, Name = "Shockline helper" });
        _helpers[^1].Start();
    }

    private void Announce()
    {
        Interlocked.Increment(ref _round);
        if (Volatile.Read(ref _sleepers) == 0)
            return;
        lock (_gate)
            Monitor.PulseAll(_gate);
    }

    private void Serve(int member, int round)
    {
        for (; ; round++)
        {
            AwaitRoundAfter(round);
            if (_job is not { } job)
                return;
            if (member < _members)
                Attempt(job, member);
            Interlocked.Decrement(ref _busy);
        }
    }

    private void Attempt(ITeamJob job, int member)
    {
        try
        {
            job.Work(member, _members);
        }
        catch (Exception error)
        {
            _error = ExceptionDispatchInfo.Capture(error);
        }
    }

    private void AwaitRoundAfter(int round)
    {
        for (int spins = 0; spins < SpinsBeforeSleep; spins++)
        {
            if (Volatile.Read(ref _round) != round)
                return;
            Pause(spins);
        }

        lock (_gate)
        {
            Interlocked.Increment(ref _sleepers);
            while (Volatile.Read(ref _round) == round)
                Monitor.Wait(_gate);
            Interlocked.Decrement(ref _sleepers);
        }
    }
}
