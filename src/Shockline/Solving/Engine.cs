namespace Shockline;

/// <summary>A complete method, compiled for one problem: its steppers, and the steps that they can take.</summary>
internal sealed class Engine
{
    private readonly Workspace _work;
    private readonly SpatialScheme _scheme;
    private readonly Watch _watch;
    private ExplicitStepper? _guarded;

    public Engine(Survey survey, SpatialScheme scheme, Method method, Workspace work, Watch watch, Pace pace)
    {
        (_work, _scheme, _watch) = (work, scheme, watch);
        Timing time = survey.Problem.Time;
        Limits = method.Scheme!.Value.Entry().Limits(method);
        if (method.Integrator == Integrator.Imex)
            Limits = Limits with { Diffusion = double.PositiveInfinity };
        if (double.IsFinite(Limits.Diffusion))
            Limits = Limits with { Reaction = method.Tableau.RealLimit };

        // By default the error of the steps stays below that of the grid.
        double cells = scheme.Grid.Cells;
        double? tolerance = time.Tolerance
            ?? (
                method.HasErrorEstimate && time is { Step: null, Cfl: null }
                    ? Math.Clamp(0.03 * Math.Pow(time.Finer / cells, 2), 1e-9, 1e-5)
                    : null
            );
        Tolerance = tolerance is { } coarsest ? Math.Max(Math.Min(coarsest, 1e-13), coarsest / Math.Pow(time.Finer, 4)) : null;

        // Only with the exact flux of a parabola does Hancock's predictor stay free of new extrema at its usual Courant number.
        bool isSharp =
            method.Scheme == Scheme.MusclHancock
            && scheme.Equation is ScalarLaw law
            && (law.Curvature is null || method.Flux != NumericalFlux.Godunov);
        Courant = time.Cfl
            ?? (
                method.Integrator == Integrator.Esdirk ? double.PositiveInfinity
                : isSharp ? 0.5
                : Limits.AutomaticCourant
            );
        if (method.Tableau is not DiagonalTableau tableau)
        {
            Method = method;
            Stepper = new ExplicitStepper(work, scheme, (ExplicitTableau)method.Tableau, isGuarded: false, watch.Folded);
            return;
        }

        // Into fluid at rest, Newton moves a front by one cell in each iteration.
        double cellsCrossed = Math.Min(cells, time.Cfl ?? Math.Ceiling(pace.Speed * (time.Step ?? 0) / scheme.Width));
        int iterations =
            method.Solver == Iteration.FixedPoint ? 5000
            : Tolerance is not null && method.Solver == Iteration.Newton ? 12
            : 200 + 4 * (int)cellsCrossed;
        Method = method with
        {
            Tolerance = method.Tolerance ?? Math.Max(1e-13, 0.1 * Tolerance ?? 1e-10),
            MaxIterations = method.MaxIterations ?? iterations,
        };
        double size = survey.Range.LargestSize;
        bool isNewton = method.Solver == Iteration.Newton && method.Jacobian != ConvectionJacobian.DoubledConvection;
        double floor = 1e-6 * Method.Tolerance.Value * size * Math.Sqrt(cells) + 1e-140;
        Solver = new NonlinearSolver(
            new IterationRule(
                Method.Tolerance.Value,
                floor,
                Method.MaxIterations.Value,
                method.Relaxation ?? 1,
                LineSearch: isNewton,
                Foresees: isNewton && Tolerance is not null && method.Tolerance is null
            )
        );
        Stepper = new ImplicitStepper(
            work,
            scheme,
            tableau,
            new StageSolver(Solver, isNewton, method.Solver == Iteration.FixedPoint),
            Tolerance
        );
    }

    public Method Method { get; }

    public StepLimits Limits { get; }

    /// <summary>The error allowed in a step, under error control.</summary>
    public double? Tolerance { get; }

    /// <summary>The Courant number of automatic steps.</summary>
    public double Courant { get; }

    public Stepper Stepper { get; }

    public NonlinearSolver? Solver { get; }

    /// <summary>A slower stepper that keeps states physical, if the method has one. It is compiled when first needed.</summary>
    public Stepper? Guarded =>
        _scheme is FiniteVolumeScheme && Method.Tableau is ExplicitTableau tableau
            ? _guarded ??= new ExplicitStepper(_work, _scheme, tableau, isGuarded: true, _watch.Folded)
            : null;

    public static SpatialScheme CreateScheme(Survey survey, Grid grid, Method method)
    {
        Problem problem = survey.Problem;
        if (method.Solver == Iteration.Picard)
            problem = problem with { Equation = ((ScalarLaw)problem.Equation).Lagged() };
        return method.Scheme!.Value.Entry().Create(survey, problem, grid, method);
    }
}
