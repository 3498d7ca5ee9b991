using System.Diagnostics;

namespace Shockline;

/// <summary>
/// Decides when a team's caller is better off alone. On a busy machine a helper either loses its core in the middle
/// of a share, and keeps the caller waiting for a time slice, or takes turns with the caller on one core.
/// Times are <see cref="Stopwatch"/> ticks.
/// </summary>
/// <param name="processorTime">The time that the process has run, on all cores together.</param>
internal sealed class Backoff(Func<long> processorTime)
{
    // A share takes microseconds, so a wait this long means that a helper lost its core.
    private static readonly long Stall = Stopwatch.Frequency / 1000;

    // Several time slices, and several ticks of the clock that counts processor time.
    private static readonly long Trial = Stopwatch.Frequency / 25;

    // Trials then take 2% of a busy machine's time, and one that has become idle is soon noticed.
    private static readonly long LongestRest = 50 * Trial;

    // Of a trial. An idle machine's own chores take less, and a rival for a core takes several times more.
    private const double MostStalled = 0.05;

    // A helper with a core of its own adds a whole one while jobs are shared.
    private const double FewestExtraCores = 0.3;

    private long _shared,
        _stalled,
        _aheadAtStart,
        _rest,
        _aloneUntil;

    public Backoff()
        : this(() => (long)(Environment.CpuUsage.TotalTime.TotalSeconds * Stopwatch.Frequency)) { }

    public bool IsAlone(long now) => now < _aloneUntil;

    /// <summary>Counts a shared job: when it began, when the caller had done its part, and when the helpers had.</summary>
    public void Record(long start, long done, long end)
    {
        if (_shared == 0)
            _aheadAtStart = processorTime() - end;
        _shared += end - start;
        _stalled += end - done > Stall ? end - done : 0;
        bool isStalling = _stalled > MostStalled * Math.Max(Trial, _shared);
        if (!isStalling && _shared < Trial)
            return;

        // Processor time runs ahead of the clock by what the helpers add.
        long extra = processorTime() - end - _aheadAtStart;
        bool hasFailed = isStalling || extra < FewestExtraCores * (_shared - (end - start));
        _rest = hasFailed ? Math.Clamp(4 * _rest, Trial, LongestRest) : _rest / 2;
        _aloneUntil = hasFailed ? end + _rest : 0;
        (_shared, _stalled) = (0, 0);
    }
}
