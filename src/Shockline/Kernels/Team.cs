using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Shockline;

/// <summary>Work that is shared out by claims. Member 0 always comes, and must take whatever the others leave.</summary>
internal interface ITeamJob
{
    void Work(int member, int members);
}

/// <summary>
/// Threads that share one short job after another. The thread pool takes longer to wake than a step takes to run,
/// and allocates, so these spin between jobs before they sleep. They start when first needed.
/// A helper checks in to a job, and the caller waits only for those who did; one that has no core holds nobody up.
/// </summary>
/// <param name="size">The most threads, with the caller.</param>
/// <param name="onHelperStart">Runs first on each helper's thread.</param>
internal sealed class Team(int size, Action? onHelperStart = null) : IDisposable
{
    // About 15 µs, which outlasts the wait at the end of a step; then about a millisecond, which outlasts the gap between steps.
    private const int SpinsBeforeYield = 400;
    private const int SpinsBeforeSleep = 4000;

    // The bit of _attendance that lets helpers check in. The lower bits count those at work.
    private const int Open = 1 << 30;

    private readonly object _gate = new();
    private readonly List<Thread> _helpers = [];
    private readonly Backoff _backoff = new();
    private ITeamJob? _job;
    private ExceptionDispatchInfo? _error;
    private volatile bool _isDisbanded;
    private int _members,
        _round,
        _attendance,
        _sleepers;

    public int Size => size;

    /// <summary>How many threads it has started.</summary>
    public int Helpers => _helpers.Count;

    public void Run(ITeamJob job, int members)
    {
        long start = members == 1 ? 0 : Stopwatch.GetTimestamp();
        if (members == 1 || _backoff.IsAlone(start))
        {
            job.Work(0, 1);
            return;
        }

        while (_helpers.Count < members - 1)
            Hire(_helpers.Count + 1, _round);
        (_job, _members) = (job, members);
        Volatile.Write(ref _attendance, Open);
        Announce();
        Attempt(job, 0);
        long done = Stopwatch.GetTimestamp();
        Interlocked.Add(ref _attendance, -Open);
        for (int spins = 0; Volatile.Read(ref _attendance) > 0; spins++)
            Pause(spins);
        _backoff.Record(start, done, Stopwatch.GetTimestamp());
        _error?.Throw();
    }

    public void Dispose()
    {
        _isDisbanded = true;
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
        onHelperStart?.Invoke();
        while (true)
        {
            round = AwaitRoundAfter(round);
            if (_isDisbanded)
                return;
            if (!TryCheckIn())
                continue;
            if (member < _members)
                Attempt(_job!, member);
            Interlocked.Decrement(ref _attendance);
        }
    }

    // A late helper may check in to a later job than it woke for, and then to the same again: it finds nothing left to claim.
    private bool TryCheckIn()
    {
        for (int seen; (seen = Volatile.Read(ref _attendance)) >= Open; )
        {
            if (Interlocked.CompareExchange(ref _attendance, seen + 1, seen) == seen)
                return true;
        }

        return false;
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

    private int AwaitRoundAfter(int round)
    {
        for (int spins = 0; spins < SpinsBeforeSleep; spins++)
        {
            if (Volatile.Read(ref _round) is var now && now != round)
                return now;
            Pause(spins);
        }

        lock (_gate)
        {
            Interlocked.Increment(ref _sleepers);
            while (Volatile.Read(ref _round) == round)
                Monitor.Wait(_gate);
            Interlocked.Decrement(ref _sleepers);
        }

        return Volatile.Read(ref _round);
    }
}
