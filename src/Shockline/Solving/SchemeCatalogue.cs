namespace Shockline;

/// <summary>What the rest of Shockline needs to know about a scheme.</summary>
/// <param name="IsNodal">Whether its unknowns are at nodes rather than in cells.</param>
/// <param name="Order">Its order in space, and a one-step scheme's in time too.</param>
/// <param name="Integrator">Its default integrator; null for a one-step scheme.</param>
/// <param name="Keys">The settings of its own.</param>
/// <param name="Create">Builds it, from a method with every default filled in.</param>
/// <param name="Limits">Its stable steps, under such a method.</param>
/// <param name="Objection">Why it cannot solve a problem, if it cannot.</param>
internal sealed record SchemeEntry(
    bool IsNodal,
    int Order,
    Integrator? Integrator,
    string[] Keys,
    Func<Survey, Problem, Grid, Method, SpatialScheme> Create,
    Func<Method, StepLimits> Limits,
    Func<Problem, string?>? Objection = null
);

/// <summary>One entry for each scheme.</summary>
internal static class SchemeCatalogue
{
    public static SchemeEntry Entry(this Scheme scheme) =>
        scheme switch
        {
            Scheme.Upwind => new(
                IsNodal: false,
                Order: 1,
                Integrator: Integrator.ForwardEuler,
                Keys: ["flux"],
                (_, problem, grid, method) => new FiniteVolumeScheme(problem, grid, new LinearReconstruction(null), method.Flux!.Value),
                method => StepLimits.Upwinded(method.Tableau, method.Tableau.RealLimit / 2, usual: 0.9)
            ),
            Scheme.Muscl => new(
                IsNodal: false,
                Order: 2,
                Integrator: Integrator.Ssprk2,
                Keys: ["flux", "limiter"],
                (_, problem, grid, method) => new FiniteVolumeScheme(problem, grid, Slopes(method), method.Flux!.Value),
                method =>
                    StepLimits.Upwinded(
                        method.Tableau,
                        method.Tableau.RealLimit / (method.Tableau.Order == 1 ? 4 : 2),
                        method.Integrator == Integrator.Imex ? 0.9 : 0.45
                    )
            ),
            Scheme.MusclHancock => new(
                IsNodal: false,
                Order: 2,
                Integrator: null,
                Keys: ["flux", "limiter"],
                (_, problem, grid, method) => new MusclHancock(problem, grid, Slopes(method), method.Flux!.Value),
                _ => new StepLimits(1, 0.5, UsualCourant: 0.8)
            ),
            Scheme.Weno5 => new(
                IsNodal: false,
                Order: 5,
                Integrator: Integrator.Ssprk3,
                Keys: ["flux"],
                (survey, problem, grid, method) =>
                    new FiniteVolumeScheme(problem, grid, new WenoReconstruction(survey.Range.Size(0)), method.Flux!.Value),
                method => StepLimits.Weno(method),
                problem => problem.Domain.Cells < 6 ? "needs at least 6 cells" : null
            ),
            Scheme.Central => new(
                IsNodal: true,
                Order: 2,
                Integrator: Integrator.Ssprk3,
                Keys: ["form"],
                (_, problem, grid, method) => new Central(problem, grid, method.Form!.Value),
                method => StepLimits.Centred(method.Tableau, fastest: 1, stiffest: 4),
                OnNodes
            ),
            Scheme.Galerkin => new(
                IsNodal: true,
                Order: 2,
                Integrator: Integrator.Ssprk3,
                Keys: ["mass", "jacobian"],
                (_, problem, grid, method) =>
                    new Galerkin(problem, grid, method.Mass!.Value, method.Jacobian ?? ConvectionJacobian.Exact),
                method =>
                    method.Mass == MassMatrix.Lumped
                        ? StepLimits.Centred(method.Tableau, 1, 4)
                        : StepLimits.Centred(method.Tableau, Math.Sqrt(3), 12),
                problem =>
                    problem.Equation is ScalarLaw { Curvature: not null } law && !law.Fluxes.Uses(Formula.X)
                        ? null
                        : "solves only advection, Burgers and other single equations whose flux is linear or quadratic in u"
            ),
            Scheme.LaxFriedrichs => new(
                IsNodal: true,
                Order: 1,
                Integrator: null,
                Keys: [],
                (_, problem, grid, _) => new LaxFriedrichs(problem, grid),
                _ => new StepLimits(1, 0.5),
                problem => OnNodes(problem) ?? (problem.Equation.Diffusions.IsZero ? null : "is unstable with any viscosity")
            ),
            Scheme.LaxWendroff => new(
                IsNodal: true,
                Order: 2,
                Integrator: null,
                Keys: [],
                (_, problem, grid, _) => new LaxWendroff(problem, grid),
                _ => new StepLimits(1, 0.5),
                problem =>
                    OnNodes(problem)
                    ?? (
                        IsPureTransport(problem) && !problem.Equation.Fluxes.Uses(Formula.T)
                            ? null
                            : "would lose its order with viscosity, a source or a flux that changes in time"
                    )
            ),
            Scheme.Maccormack => new(
                IsNodal: true,
                Order: 2,
                Integrator: null,
                Keys: [],
                (_, problem, grid, _) => new MacCormack(problem, grid),
                _ => new StepLimits(1, 0.5),
                OnNodes
            ),
            Scheme.BeamWarming => new(
                IsNodal: true,
                Order: 2,
                Integrator: null,
                Keys: ["damping"],
                (_, problem, grid, method) => new BeamWarming(problem, grid, method.Damping!.Value),
                _ => new StepLimits(double.PositiveInfinity, double.PositiveInfinity),
                OnNodes
            ),
            Scheme.Tg2 or Scheme.Tg3 => new(
                IsNodal: true,
                Order: scheme == Scheme.Tg2 ? 2 : 3,
                Integrator: null,
                Keys: ["mass"],
                (_, problem, grid, method) => new TaylorGalerkin(problem, grid, method.Mass!.Value, scheme == Scheme.Tg3),
                method => new StepLimits(
                    (scheme == Scheme.Tg2 ? 1 / Math.Sqrt(3) : 1) * (method.Mass == MassMatrix.Lumped ? Math.Sqrt(3) : 1),
                    0.5
                ),
                problem =>
                    problem.Equation is ScalarLaw { Curvature.IsZero: true } law
                    && !law.Fluxes.Uses(Formula.X, Formula.T)
                    && IsPureTransport(problem)
                    && !problem.Ends.Any(end => end.Has(ConditionKind.Flux))
                        ? null
                        : "solves only advection at a constant speed, without viscosity, a source or a flux boundary"
            ),
            _ => new(
                IsNodal: true,
                Order: 0,
                Integrator: null,
                Keys: ["values"],
                (_, _, _, _) => throw new InvalidOperationException("The exact solution takes no steps."),
                _ => new StepLimits(0, 0)
            ),
        };

    public static int OrderInSpace(this Method method) =>
        method is { Scheme: Scheme.Tg3, Mass: MassMatrix.Lumped } ? 2 : method.Scheme!.Value.Entry().Order;

    public static int OrderInTime(this Method method) => method.Integrator is null ? method.OrderInSpace() : method.Tableau.Order;

    // Roe's flux tells the waves apart, so its slopes do too.
    private static LinearReconstruction Slopes(Method method) => new(method.Limiter, byWaves: method.Flux == NumericalFlux.Roe);

    private static bool IsPureTransport(Problem problem) => problem.Equation.Diffusions.IsZero && problem.Equation.Sources.IsZero;

    private static string? OnNodes(Problem problem) =>
        problem.Equation is ShallowWater { Bed: not null } or ShallowWater { HasFriction: true }
            ? "cannot balance a bed or friction"
            : null;
}
