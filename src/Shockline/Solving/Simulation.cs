namespace Shockline;

/// <summary>A run could not go on.</summary>
internal sealed class StepFailure(FailureKind kind, string message) : Exception(message)
{
    public FailureKind Kind => kind;
}

/// <summary>One problem on one grid, advanced a step at a time. Steps that go wrong are retried where that can help.</summary>
internal sealed class Simulation : IDisposable
{
    private const int StepsBetweenInspections = 16;
    private const double GuardedCourant = 0.45;

    private readonly Survey _survey;
    private readonly Method _given;
    private readonly Team _team;
    private readonly Watch _watch;
    private readonly Inspection _inspection;
    private readonly StepPlanner _planner;
    private readonly Action<string>? _onWarning;
    private readonly (double Total, double OnBoundary)[] _initial;
    private readonly double[] _hardestSolve = new double[200];
    private int _hardestCount;

    /// <exception cref="InvalidProblemException">The method or the initial state is wrong.</exception>
    public Simulation(Survey survey, Method given, SolveOptions options)
    {
        (_survey, _given) = (survey, given);
        Method method = MethodRules.Complete(given, Problem);
        var grid = new Grid(Problem.Domain, method.Scheme!.Value.Entry().IsNodal, Problem.IsPeriodic);
        Resources.RequireMemory(Problem, method);
        _team = new Team(Math.Clamp(options.Threads, 1, Environment.ProcessorCount));
        Work = new Workspace(new Layout(grid.Count, grid.IsPeriodic, grid.IsNodal, _team), Problem.Equation.Count);
        Scheme = Engine.CreateScheme(survey, grid, method);
        _planner = new StepPlanner(survey, grid.Width, given.IsAutomatic());
        _watch = new Watch(Scheme, Work);
        _inspection = new Inspection(Scheme, Work, survey.Range);
        try
        {
            Run = Start();
            _initial = Totals();
            Engine = new Engine(survey, Scheme, method, Work, _watch, Run.Pace);
            if (options.Resume is { } checkpoint)
            {
                Run = checkpoint.State;
                checkpoint.Field.CopyTo(Work.Current);
            }

            if (Run.StiffFrom is not null || _planner.IsThrottled(Engine, Run.Pace))
                TurnStiff();
        }
        catch
        {
            _team.Dispose();
            throw;
        }

        foreach (
            string warning in options.Resume is not null
                ? []
                : survey.Warnings.Concat(Advice.Before(survey, Engine.Method, Run.Pace, FirstStep, grid))
        )
            Warn(warning);
        Run.IsUnstable |= method.Damping > BeamWarming.MostDamping;
        CheckStability(FirstStep);
        _onWarning = options.OnWarning;
    }

    public Problem Problem => _survey.Problem;

    public SpatialScheme Scheme { get; private set; }

    public Workspace Work { get; }

    public Engine Engine { get; private set; }

    public RunState Run { get; }

    public bool IsDone => Run.FramesDone == _planner.FrameCount;

    public IReadOnlyList<double> HardestSolve => _hardestSolve[.._hardestCount];

    private double FirstStep => Math.Min(Problem.Time.End, Problem.Time.Step ?? _planner.Allowed(Engine, Run.Pace));

    /// <summary>Takes one step, and says whether a frame falls at its end.</summary>
    /// <exception cref="StepFailure">No step could be taken, or the state has gone wrong.</exception>
    public bool Step()
    {
        if (_planner.IsThrottled(Engine, Run.Pace))
            TurnStiff();
        Run.Scales.CopyTo(Work.Scales, 0);
        Stepper stepper = Engine.Stepper;
        double wanted = Math.Min(
            _planner.Allowed(Engine, Run.Pace),
            Engine.Tolerance is not null && Run.Steps == 0 ? StepControl.First(Problem.Time) : Run.StepCap
        );
        for (bool isRetry = false; ; isRetry = true, Run.RejectedSteps++)
        {
            var (span, end) = _planner.Plan(Run, wanted);
            CheckStability(span.Size);
            bool isSolved = TryStep(stepper, span);
            var (pace, isPhysical) =
                !isSolved ? (Run.Pace, false)
                : stepper.Maxima.IsEmpty ? Measure()
                : Watch.Read(stepper.Maxima);
            if (isSolved && !isPhysical && stepper == Engine.Stepper && Engine.Guarded is { } guarded && !Run.IsUnstable)
            {
                (stepper, wanted) = (guarded, Math.Min(span.Size, GuardedCourant * Scheme.Width / Run.Pace.Speed));
                continue;
            }

            if (isPhysical && (_planner.IsFixed || IsShortEnough(span.Size, stepper.Error, pace)))
            {
                if (span.Size >= wanted * (1 - 1e-9) && Engine.Tolerance is not null)
                    StepControl.Accepted(Run, span.Size, stepper.Error, isRetry);
                else if (Engine.Tolerance is null && Engine.Method.IsImplicit)
                    Run.StepCap = Math.Min(double.MaxValue, isRetry ? span.Size : 1.5 * Run.StepCap);
                return Accept(stepper, span, end, pace);
            }

            wanted = StepControl.AfterRejection(Math.Min(wanted, span.Size), isPhysical, stepper.Error);
            if (!CanRetry(isSolved, isPhysical) || !(wanted > 1e-14 * Run.Time + 1e-30 * Problem.Time.End))
                throw Failure(isSolved, isPhysical, span, end);
        }
    }

    public Balance[] Balances() =>
        [
            .. Totals()
                .Select(
                    (now, v) =>
                        new Balance(
                            Problem.Equation.Conserved[v],
                            _initial[v].Total,
                            now.Total,
                            Run.Supply[Work.Variables + v] + now.OnBoundary - _initial[v].OnBoundary,
                            Run.Supply[v]
                        )
                ),
        ];

    public void Warn(string warning)
    {
        Run.Warnings.Add(warning);
        _onWarning?.Invoke(warning);
    }

    public void Dispose() => _team.Dispose();

    private RunState Start()
    {
        Scheme.Initialise(Work.Next, _survey.Start);
        var run = new RunState
        {
            Pace = _watch.Measure().Pace,
            Supply = new double[2 * Work.Variables],
            Scales = new double[Work.Variables],
        };
        Work.Current.Swap(Work.Next);
        run.Allowance = _survey.Range.LargestSize;
        if (_inspection.Examine(run) is { } finding)
            throw new InvalidProblemException(finding.Key, $"at x = {finding.X.Text()} in the initial state, {finding.What}.");
        if (!double.IsFinite(run.Pace.Speed + run.Pace.Diffusivity))
            throw new InvalidProblemException(
                "equation",
                "the wave speed or the diffusion coefficient is infinite in the initial state. Look for a root or a division at zero."
            );
        for (int v = 0; v < Work.Variables && !Problem.Equation.Transforms; v++)
            run.Scales[v] = Math.Max(run.Scales[v], _survey.Range.Size(v));
        return run;
    }

    private void TurnStiff()
    {
        Method method = MethodRules.Complete(MethodRules.Stiff(_given, Problem), Problem);
        Resources.RequireMemory(Problem, method);
        Scheme = Engine.CreateScheme(_survey, Scheme.Grid, method);
        Engine = new Engine(_survey, Scheme, method, Work, _watch, Run.Pace);
        Run.StiffFrom ??= Run.Time;
    }

    private bool IsShortEnough(double step, double error, Pace after)
    {
        // Waves that have sped up within the step may have made it too long.
        bool isOutrun = !Run.IsUnstable && step > (Problem.Time.Cfl is null ? 1.25 : 2) * _planner.Allowed(Engine, after);

        // What grows from nothing like a high power of t has the same relative error after a step of any length.
        bool startsFromNothing = step < 1e-9 * Problem.Time.End && !Run.Scales.AsSpan().ContainsAnyExcept(0);
        return !isOutrun && (error <= 1 || startsFromNothing);
    }

    // A run that was asked to be unstable is left to show it, and no shorter step keeps an explicit scheme on nodes physical.
    private bool CanRetry(bool isSolved, bool isPhysical) =>
        !_planner.IsFixed && (!isSolved || (!Run.IsUnstable && (isPhysical || Engine.Method.IsImplicit || !Scheme.Grid.IsNodal)));

    private bool TryStep(Stepper stepper, StepSpan span)
    {
        if (Engine.Solver is not { } solver)
            return stepper.TryStep(span);
        solver.BeginStep();
        bool isSolved = stepper.TryStep(span);
        Run.Iterations += solver.Iterations;
        if (solver.Updates.Length >= _hardestCount)
            solver.Updates[..(_hardestCount = solver.Updates.Length)].CopyTo(_hardestSolve);
        return isSolved;
    }

    // A scalar at a fixed step that is stable at any size has nothing to measure.
    private (Pace, bool) Measure() =>
        _planner.IsFixed && double.IsInfinity(Engine.Limits.Courant) && Problem.Equation is ScalarLaw
            ? (Run.Pace, true)
            : _watch.Measure();

    private bool Accept(Stepper stepper, StepSpan span, double end, Pace pace)
    {
        Work.Current.Swap(Work.Next);
        for (int j = 0; j < Run.Supply.Length; j++)
            Run.Supply[j] += stepper.Supply[j];
        Run.Pace = pace;
        Run.Steps++;
        bool isFrame = _planner.Arrive(Run, end),
            isDue = Run.Steps % StepsBetweenInspections == 0 || Run.IsUnstable || Engine.Method.HasErrorEstimate;
        if ((isFrame || isDue) && _inspection.Examine(Run) is { } finding)
            throw Failure(finding, end);
        if (!_planner.IsFixed && !isFrame && span.Size < 1e-14 * end && span.Size >= _planner.Allowed(Engine, pace))
            throw Failure(isSolved: true, isPhysical: true, span, end);
        return isFrame;
    }

    private void CheckStability(double step)
    {
        if (Run.IsUnstable || Engine.Limits.Objection(Run.Pace, Scheme.Width, step) is not { } objection)
            return;
        Run.IsUnstable = true;
        Warn(Advice.Unstable(Engine, Run, objection, _planner.IsFixed, Scheme.Width));
    }

    private StepFailure Failure(bool isSolved, bool isPhysical, StepSpan span, double end)
    {
        if (isSolved && !isPhysical)
        {
            Work.Current.Swap(Work.Next);
            return Failure(_inspection.LocateUnphysical(), end);
        }

        return new(
            FailureKind.DidNotConverge,
            isSolved
                ? Advice.Stalled(Run.Time, span.Size, _inspection.Steepest())
                : Advice.NotConverged(Engine, Run, span.Size, _inspection.Steepest(), Scheme.Width)
        );
    }

    private StepFailure Failure(Finding finding, double time) => new(finding.Kind, Advice.Failed(finding, time, Engine.Method, Run));

    private (double Total, double OnBoundary)[] Totals() =>
        [
            .. Enumerable
                .Range(0, Work.Variables)
                .Select(v => (Scheme.Grid.Integral(Work.Current[v]), Scheme.OnBoundary(Work.Current[v], v))),
        ];
}
