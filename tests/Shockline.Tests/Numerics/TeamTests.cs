using System.Diagnostics;

namespace Shockline.Tests;

public class TeamTests
{
    private const int Count = 100_000;

    [Fact]
    public async Task A_job_ends_without_the_helpers_that_have_no_core()
    {
        using var core = new ManualResetEventSlim();
        using var team = new Team(5, () => core.Wait());
        try
        {
            Assert.Equal(Count, await Task.Run(() => CountRows(team, rounds: 3)).WaitAsync(TimeSpan.FromMinutes(2)));
        }
        finally
        {
            core.Set();
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    public void Every_row_is_done_once_however_the_helpers_come_and_go(int threads)
    {
        using var team = new Team(threads);
        Assert.Equal(Count, CountRows(team, rounds: 2000));
    }

    [Fact]
    public void A_caller_that_is_kept_waiting_works_alone_and_later_tries_again()
    {
        var backoff = new Backoff();
        long millisecond = Stopwatch.Frequency / 1000,
            now = 0;

        // Runs jobs of 1 ms for ten seconds, and gives the share of that time which is not spent alone.
        double SharedTime(long wait)
        {
            long shared = 0;
            for (long end = now + 10_000 * millisecond; now < end; now += millisecond)
            {
                if (backoff.IsAlone(now))
                    continue;
                backoff.Record(now, now + millisecond, now + millisecond + wait);
                shared += millisecond + wait;
                now += wait;
            }

            return shared / (10_000.0 * millisecond);
        }

        Assert.InRange(SharedTime(wait: millisecond / 10), 0.999, 1.001);
        Assert.InRange(SharedTime(wait: 4 * millisecond), 0.001, 0.02);
        Assert.InRange(SharedTime(wait: 0), 0.8, 1.001);
    }

    // Each round adds 1 to every row and sums the rows, so a row that is missed or done twice shows.
    private static double CountRows(Team team, int rounds)
    {
        var field = new Field(1, Count);
        var program = new GridProgram(new Layout(Count, false, false, team), field, site =>
            i => new Row([site.Read(field.Columns[0], i) + 1]) { Sums = [site.Read(field.Columns[0], i) + 1] }
        );
        for (int round = 0; round < rounds; round++)
            program.Run();
        Assert.All(field[0].ToArray().Distinct(), value => Assert.Equal(rounds, value));
        return program.Sums[0] / rounds;
    }
}
