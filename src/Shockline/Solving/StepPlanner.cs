namespace Shockline;

/// <summary>Decides how long each step is, and where it lands.</summary>
internal sealed class StepPlanner
{
    // What an implicit step with error control costs, in explicit ones.
    private const double StiffStepCost = 30;

    // Automatic explicit steps follow a source to about 0.01% each time it changes the solution by a factor e.
    private const double AccurateReaction = 0.025;

    private readonly Timing _time;
    private readonly double[] _frames,
        _switches;
    private readonly double _width,
        _longest;
    private readonly bool _isAutomatic,
        _framesFollowSteps;

    public StepPlanner(Survey survey, double width, bool isAutomatic)
    {
        (_time, _width, _isAutomatic) = (survey.Problem.Time, width, isAutomatic);
        (_frames, _framesFollowSteps) = (_time.FrameTimes(), _time.FramesFollowSteps);
        _switches = _time.Step is null ? survey.Switches : [];

        // A driven problem may start at rest, where its state says nothing about the step.
        Equation equation = survey.Problem.Equation;
        bool isDriven =
            !equation.Sources.IsZero || survey.Problem.Ends.Any(end => end.Has(ConditionKind.Neumann) && !end.Values.IsZero);
        _longest =
            Math.Min(isDriven ? _time.End / 100 : _time.End, Math.Max(0.02 * survey.ForcingTime, _time.End / 50_000)) / _time.Finer;
    }

    public int FrameCount => _frames.Length;

    public bool IsFixed => _time.Step is not null;

    /// <summary>The longest step that stability and the data allow.</summary>
    public double Allowed(Engine engine, Pace pace)
    {
        if (engine.Tolerance is not null)
            return Math.Min(Convective(engine, pace), 20 * _longest);
        double reactionLimit =
            _isAutomatic && _time.Cfl is null ? AccurateReaction
            : engine.Method.IsImplicit ? double.PositiveInfinity
            : 0.5;
        double step = Math.Min(engine.Limits.Step(pace, _width, engine.Courant, reactionLimit / _time.Finer), _longest);
        if (_time.Cfl is not null && pace.Speed > 0)
            return step;

        // An implicit method is stable at any step, but without error control it is accurate only at short ones.
        bool isUnlimited = double.IsInfinity(engine.Limits.Diffusion) && (pace.Diffusivity > 0 || pace.Reaction > 0);
        return Math.Min(Math.Min(step, engine.Limits.DampedStep(pace, _width)), isUnlimited ? _time.End / 200 / _time.Finer : step);
    }

    /// <summary>Whether an automatic method should turn implicit, because diffusion or a source holds its steps back.</summary>
    public bool IsThrottled(Engine engine, Pace pace)
    {
        if (!_isAutomatic || engine.Method.IsImplicit || (pace.Diffusivity == 0 && pace.Reaction == 0))
            return false;
        if (_time.Step is not { } step)
            return StiffStepCost * Allowed(engine, pace)
                < Math.Min(Convective(engine, pace), Math.Min(_time.End / 50 / _time.Finer, 20 * _longest));
        double courant = pace.Speed * step / _width / engine.Limits.Courant;
        return courant <= 1
            && courant + pace.Diffusivity * step / (_width * _width) / engine.Limits.Diffusion + pace.Reaction * step > 1 + 1e-9;
    }

    /// <summary>The next step, and the time at which it ends. It is shortened only to land, and never leaves a sliver.</summary>
    public (StepSpan Span, double End) Plan(RunState run, double wanted)
    {
        double now = run.Time,
            target = _framesFollowSteps ? _time.End : _frames[run.FramesDone],
            rounding = 1e-15 * _time.End;
        int next = Array.BinarySearch(_switches, now + 4 * rounding);
        next = next < 0 ? ~next : next + 1;
        bool towardSwitch = next < _switches.Length && _switches[next] < target + 4 * rounding;
        target = towardSwitch && _switches[next] < target - 4 * rounding ? _switches[next] : target;

        double size = _time.Step ?? wanted,
            end = IsFixed ? run.Anchor + (run.StepsSinceAnchor + 1) * size : now + size,
            slack = 1e-9 * size + 100 * rounding;
        if (end >= target - slack)
            (size, end) = (IsFixed && end <= target + slack ? size : target - now, target);
        bool fromSwitch = next > 0 && _switches[next - 1] > now - 4 * rounding;
        return (
            new StepSpan(now, size, fromSwitch ? now + 8 * rounding : now, towardSwitch && end == target ? end - 8 * rounding : end),
            end
        );
    }

    /// <summary>Moves the clock to the end of an accepted step, and says whether a frame falls there.</summary>
    public bool Arrive(RunState run, double end)
    {
        run.Time = end;
        run.StepsSinceAnchor++;
        bool isFrame = end >= _frames[run.FramesDone];
        if (isFrame && !_framesFollowSteps)
            (run.Anchor, run.StepsSinceAnchor) = (end, 0);
        return isFrame;
    }

    private double Convective(Engine engine, Pace pace) => engine.Courant * _width / pace.Speed;
}
