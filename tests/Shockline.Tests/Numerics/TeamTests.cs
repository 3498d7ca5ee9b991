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
    public void A_caller_that_gets_no_real_help_works_alone_and_later_tries_again()
    {
        long millisecond = Stopwatch.Frequency / 1000,
            now = 0,
            processorTime = 0;
        var backoff = new Backoff(() => processorTime);

        // Runs jobs of 1 ms for twenty seconds, and gives the share of that time which is not spent alone.
        double SharedTime(int cores, long wait)
        {
            long shared = 0;
            for (long end = now + 20_000 * millisecond; now < end; )
            {
                bool isAlone = backoff.IsAlone(now);
                long took = isAlone ? millisecond : millisecond + wait;
                processorTime += isAlone ? took : cores * took;
                if (!isAlone)
                    backoff.Record(now, now + millisecond, now + took);
                shared += isAlone ? 0 : took;
                now += took;
            }

            return shared / (20_000.0 * millisecond);
        }

        Assert.InRange(SharedTime(cores: 2, wait: millisecond / 10), 0.999, 1.001);
        Assert.InRange(SharedTime(cores: 2, wait: 4 * millisecond), 0.001, 0.03);
        Assert.InRange(SharedTime(cores: 2, wait: 0), 0.89, 1.001);
        Assert.InRange(SharedTime(cores: 1, wait: 0), 0.001, 0.03);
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
