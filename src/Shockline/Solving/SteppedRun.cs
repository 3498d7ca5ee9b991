using System.Diagnostics;

namespace Shockline;

/// <summary>Takes a simulation to its end, and tells the caller what happens on the way.</summary>
internal sealed class SteppedRun(Problem problem, Simulation simulation, SolveOptions options)
{
    public const int Glimpses = 200;

    private readonly FrameLog _log = new(problem, options);
    private readonly RunState _run = simulation.Run;
    private readonly FrameMaker _frames = new(
        simulation.Problem,
        simulation.Scheme.Grid,
        simulation.Engine.Method.OrderInSpace(),
        options.ReuseFrames
    );
    private readonly FrameMaker? _glimpses = options.OnGlimpse is null
        ? null
        : new(simulation.Problem with { Points = null }, simulation.Scheme.Grid, 1, reuse: true);
    private double _nextGlimpse;
    private long _lastCheckpoint = Stopwatch.GetTimestamp(),
        _lastReport;

    public Solution Solve()
    {
        options.OnStart?.Invoke(Result());
        _run.Warnings.ForEach(warning => options.OnWarning?.Invoke(warning));
        try
        {
            Tell(isFrame: _run.FramesDone == 0, Stopwatch.GetTimestamp());
            while (!simulation.IsDone)
            {
                long start = Stopwatch.GetTimestamp();
                bool isFrame = simulation.Step();
                long now = Stopwatch.GetTimestamp();
                _run.SolveSeconds += (double)(now - start) / Stopwatch.Frequency;
                Tell(isFrame, now);
            }
        }
        catch (StepFailure failure)
        {
            throw new SolveFailedException(failure.Kind, failure.Message, Result());
        }

        options.Progress?.Report(1);
        return Result();
    }

    private void Tell(bool isFrame, long now)
    {
        if (isFrame)
        {
            _log.Add(_frames.Make(simulation.Work.Current, _run.Time));
            _run.FramesDone++;
        }

        if (_glimpses is not null && (_run.Time >= _nextGlimpse || simulation.IsDone))
        {
            options.OnGlimpse!(_glimpses.Make(simulation.Work.Current, _run.Time));
            _nextGlimpse = (Math.Floor(_run.Time / problem.Time.End * Glimpses + 1e-6) + 1 - 1e-6) * problem.Time.End / Glimpses;
        }

        if (options.Progress is not null && Stopwatch.GetElapsedTime(_lastReport, now).TotalSeconds > 0.05)
        {
            options.Progress.Report(_run.Time / problem.Time.End);
            _lastReport = now;
        }

        if (simulation.IsDone)
            return;
        bool isCancelled = options.Cancellation.IsCancellationRequested;
        if (options.Checkpoints is var (interval, save) && (isCancelled || Stopwatch.GetElapsedTime(_lastCheckpoint, now) >= interval))
        {
            save(new Checkpoint(_run, simulation.Work.Current));
            _lastCheckpoint = Stopwatch.GetTimestamp();
        }

        if (isCancelled)
            throw new SolveCancelledException(Result(), options.Cancellation);
    }

    private Solution Result()
    {
        Engine engine = simulation.Engine;
        Timing time =
            problem.Time.Step is not null ? problem.Time
            : engine.Tolerance is null ? problem.Time with { Cfl = engine.Courant }
            : problem.Time with { Tolerance = engine.Tolerance };
        return new Solution(problem with { Time = time }, engine.Method)
        {
            Frames = _log.Frames,
            Steps = _run.Steps,
            RejectedSteps = _run.RejectedSteps,
            Iterations = _run.Iterations,
            SolveSeconds = _run.SolveSeconds,
            Balances = simulation.Balances(),
            Warnings = [.. _run.Warnings],
            IsUnstable = _run.IsUnstable,
            StiffFrom = _run.StiffFrom,
            Pace = _run.Pace,
            HardestSolve = simulation.HardestSolve,
        };
    }
}
