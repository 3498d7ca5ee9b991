namespace Shockline;

/// <summary>Finds the longest step that a state and the data allow, and when an automatic method should turn implicit.</summary>
internal sealed class StepPlanner
{
    // What an implicit step with error control costs, in explicit ones, and about how many of them a run takes.
    private const double StiffStepCost = 30;
    private const double StiffSteps = 50;

    // The step times a source's rate. Automatic steps follow it to about 0.01% each time that it changes the solution by a
    // factor e; a method that the user chose only stays well within its stability limit.
    private const double AccurateReaction = 0.025;
    private const double StableReaction = 0.5;

    // The fewest steps of a run that starts at rest, and of an implicit one that nothing else limits.
    private const double FewestDrivenSteps = 100;
    private const double FewestUnlimitedSteps = 200;

    // A step takes at most this share of the time in which the data change, but those force no more than so many steps.
    private const double ShareOfForcing = 0.02;
    private const double MostForcedSteps = 50_000;

    // Error control sees the data at each of its stages, so its steps may be this many times as long.
    private const double ControlledStride = 20;

    private readonly Timing _time;
    private readonly double _width,
        _longest;
    private readonly bool _isAutomatic;

    public StepPlanner(ProblemAnalysis analysis, Mesh mesh, bool isAutomatic)
    {
        Problem problem = analysis.Problem;
        (_time, _width, _isAutomatic) = (problem.Time, mesh.SmallestWidth, isAutomatic);

        // A driven problem may start at rest, where its state says nothing about the step.
        bool isDriven =
            !problem.Equation.Sources.IsZero
            || problem.Ends.Any(end => end.Has(ConditionKind.Neumann) && !end.Values.IsZero);
        double forced = Math.Max(ShareOfForcing * analysis.Forcing.TimeScale, _time.End / MostForcedSteps);
        _longest = Math.Min(isDriven ? _time.End / FewestDrivenSteps : _time.End, forced) / _time.Finer;
    }

    public bool IsFixed => _time.Step is not null;

    /// <summary>The longest step that stability and the data allow.</summary>
    public double Allowed(CompiledMethod method, SpectralBounds bounds)
    {
        if (method.Tolerance is not null)
            return Controlled(method, bounds);
        StepLimits limits = method.Limits;
        double step = Math.Min(
            limits.Step(bounds, _width, method.Courant, ReactionLimit(method) / _time.Finer),
            _longest
        );
        if (_time.Cfl is not null && bounds.Speed > 0)
            return step;
        step = Math.Min(step, limits.DampedStep(bounds, _width));

        // An implicit method is stable at any step, but without error control it is accurate only at short ones.
        bool isUnlimited = double.IsInfinity(limits.Diffusion) && (bounds.Diffusivity > 0 || bounds.Reaction > 0);
        return isUnlimited ? Math.Min(step, _time.End / FewestUnlimitedSteps / _time.Finer) : step;
    }

    /// <summary>Whether an automatic method should turn implicit, because diffusion or a source holds its steps back.</summary>
    public bool IsThrottled(CompiledMethod method, SpectralBounds bounds)
    {
        if (!_isAutomatic || method.Tableau.IsImplicit || (bounds.Diffusivity == 0 && bounds.Reaction == 0))
            return false;
        if (_time.Step is not { } step)
        {
            double stiffStep = Math.Min(Controlled(method, bounds), _time.End / StiffSteps / _time.Finer);
            return StiffStepCost * Allowed(method, bounds) < stiffStep;
        }

        // The shares of their limits that convection and diffusion take at a fixed step.
        double convection = bounds.Speed * step / _width / method.Limits.Courant,
            diffusion = bounds.Diffusivity * step / (_width * _width) / method.Limits.Diffusion;
        return convection <= 1 && convection + diffusion + bounds.Reaction * step > StepLimits.Slack;
    }

    private double Controlled(CompiledMethod method, SpectralBounds bounds) =>
        Math.Min(method.Courant * _width / bounds.Speed, ControlledStride * _longest);

    private double ReactionLimit(CompiledMethod method)
    {
        if (_isAutomatic && _time.Cfl is null)
            return AccurateReaction;
        return method.Tableau.IsImplicit ? double.PositiveInfinity : StableReaction;
    }
}
