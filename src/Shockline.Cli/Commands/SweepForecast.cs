using System.Diagnostics;

namespace Shockline.Cli;

/// <summary>Warns, once, when the first samples show that a sweep will take days.</summary>
internal sealed class SweepForecast(int samples, Terminal terminal)
{
    // Before this, start-up would weigh in the rate.
    private const double SettlingSeconds = 5;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private int _done,
        _hasLooked;

    public void Count()
    {
        int done = Interlocked.Increment(ref _done);
        double days = _clock.Elapsed.TotalDays * samples / done;
        if (
            done > Environment.ProcessorCount
            && _clock.Elapsed.TotalSeconds > SettlingSeconds
            && Interlocked.Exchange(ref _hasLooked, 1) == 0
            && days > 1
        )
            terminal.Warn(
                $"at this rate the sweep will take about {days.Text(2)} days. It can be interrupted and resumed, or shared among machines with mpirun."
            );
    }
}
