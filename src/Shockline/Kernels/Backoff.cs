using System.Diagnostics;

namespace Shockline;

/// <summary>
/// Decides when a team's caller is better off alone. A helper that loses its core in the middle of a share keeps the
/// caller waiting for a whole time slice, and on a busy machine that costs more than the help saves.
/// Times are <see cref="Stopwatch"/> ticks.
/// </summary>
internal sealed class Backoff
{
    // A share takes microseconds, so a wait this long means that a helper lost its core.
    private static readonly long Stall = Stopwatch.Frequency / 1000;

    // Several of the system's time slices.
    private static readonly long Trial = Stopwatch.Frequency / 50;

    // Trials then take 1% of a busy machine's time, and one that has become idle is soon noticed.
    private static readonly long LongestRest = 100 * Trial;

    // Of a trial. An idle machine's own chores take less, and a rival for a core takes several times more.
    private const double MostStalled = 0.1;

    private long _shared,
        _stalled,
        _rest,
        _aloneUntil;

    public bool IsAlone(long now) => now < _aloneUntil;

    /// <summary>Counts a shared job: when it began, when the caller had done its part, and when the helpers had.</summary>
    public void Record(long start, long done, long end)
    {
        _shared += end - start;
        _stalled += end - done > Stall ? end - done : 0;
        bool hasFailed = _stalled > MostStalled * Math.Max(Trial, _shared);
        if (!hasFailed && _shared < Trial)
            return;
        _rest = hasFailed ? Math.Clamp(4 * _rest, Trial, LongestRest) : _rest / 2;
        _aloneUntil = hasFailed ? end + _rest : 0;
        (_shared, _stalled) = (0, 0);
    }
}
