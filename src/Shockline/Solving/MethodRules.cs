namespace Shockline;

/// <summary>Fills in a method's defaults, and refuses settings and pairings that make no sense.</summary>
internal static class MethodRules
{
    private static readonly string[] SolverKeys = ["solver", "tolerance", "max_iterations"];

    /// <summary>Whether Shockline may choose between explicit and implicit steps as it goes.</summary>
    public static bool IsAutomatic(this Method given) =>
        given.Integrator is null
        && (given.Scheme is null || given.Scheme.Value.Entry().Integrator is not null)
        && given is { Theta: null, Solver: null, Tolerance: null, MaxIterations: null, Relaxation: null, Jacobian: null };

    /// <summary>The method to use when diffusion or a source would throttle explicit steps.</summary>
    public static Method Stiff(Method given, Problem problem)
    {
        Scheme scheme = given.Scheme ?? Scheme.Muscl;
        return given with
        {
            Scheme = scheme,
            Integrator = given.Integrator
                ?? (scheme.Entry().IsNodal || problem.Equation.Fluxes.IsZero ? Integrator.Esdirk : Integrator.Imex),
        };
    }

    /// <exception cref="InvalidProblemException">The method is wrong, or wrong for this problem.</exception>
    public static Method Complete(Method given, Problem problem)
    {
        if (problem.Time.Tolerance is not null && given.Scheme?.Entry() is null or { Integrator: not null })
            given = Stiff(given, problem);
        Scheme scheme = given.Scheme ?? (given.IsAutomatic() ? Scheme.MusclHancock : Scheme.Muscl);
        SchemeEntry entry = scheme.Entry();
        Integrator? usual =
            entry.Integrator is null ? null
            : given.Theta is not null ? Integrator.Theta
            : given.PrefersOrder && !problem.Equation.Transforms ? Integrator.Rk4
            : entry.Integrator;
        Method method = given with { Scheme = scheme, Integrator = given.Integrator ?? usual };
        string[] keys = Keys(method, problem);
        InvalidProblemException.ThrowIfAny([.. Unused(method, keys), .. Pairings(method, problem), .. Ranges(method)]);

        T? Default<T>(string key, T? value, T fallback)
            where T : struct => keys.Contains(key) ? value ?? fallback : null;
        return method with
        {
            Solver = Default("solver", method.Solver, Iteration.Newton),
            Relaxation = Default("relaxation", method.Relaxation, 1.0),
            Flux = Default("flux", method.Flux, problem.Equation.FaceFluxes[0]),
            Limiter = Default("limiter", method.Limiter, Limiter.Mc),
            Form = Default("form", method.Form, ConvectionForm.Conservative),
            Mass = Default("mass", method.Mass, MassMatrix.Consistent),
            Jacobian = Default("jacobian", method.Jacobian, ConvectionJacobian.Exact),
            Damping = Default("damping", method.Damping, 0.0),
            Values = Default("values", method.Values, ExactValues.Points),
        };
    }

    /// <summary>The settings that a method's scheme, integrator and solver use.</summary>
    private static string[] Keys(Method method, Problem problem)
    {
        SchemeEntry entry = method.Scheme!.Value.Entry();
        bool solves = entry.Integrator is not null && method.IsImplicit;
        bool hasJacobian =
            solves && method.Solver is null or Iteration.Newton && problem.Equation is ScalarLaw { Curvature.IsZero: false };
        return
        [
            "scheme",
            .. entry.Keys.Where(key => key != "jacobian" || hasJacobian),
            .. entry.Integrator is null ? [] : new[] { "integrator" },
            .. solves ? SolverKeys : [],
            .. solves && method.Integrator == Integrator.Theta ? new[] { "theta" } : [],
            .. solves && method.Solver == Iteration.FixedPoint ? new[] { "relaxation" } : [],
        ];
    }

    private static IEnumerable<Fault> Unused(Method method, string[] keys) =>
        method
            .Settings.Where(setting => !keys.Contains(setting.Key))
            .Select(setting =>
            {
                string owners = setting.Key switch
                {
                    "theta" => "the integrator theta",
                    "relaxation" => "the solver fixed-point",
                    "jacobian" => "galerkin on Burgers, under an implicit integrator and newton",
                    "integrator" => Schemes(entry => entry.Integrator is not null),
                    _ when SolverKeys.Contains(setting.Key) => "the implicit integrators: " + Integrators(other => other.IsImplicit),
                    _ => Schemes(entry => entry.Keys.Contains(setting.Key)),
                };
                string name =
                    method.Scheme!.Value.Name() + (keys.Contains("integrator") ? $" with {method.Integrator!.Value.Name()}" : "");
                return new Fault(
                    $"method.{setting.Key}",
                    $"{name} does not use '{setting.Key}', which is for {owners}. Remove it; this method takes {Spelling.List(keys, "and")}."
                );
            });

    private static IEnumerable<Fault> Pairings(Method method, Problem problem)
    {
        Scheme scheme = method.Scheme!.Value;
        if (scheme.Entry().Objection?.Invoke(problem) is { } objection)
            yield return new(
                "method.scheme",
                $"{scheme.Name()} {objection}. For this problem, use {Schemes(other => other.Order > 0 && other.Objection?.Invoke(problem) is null, "or")}."
            );
        NumericalFlux[] fluxes = problem.Equation.FaceFluxes;
        if (method.Flux is { } flux && !fluxes.Contains(flux))
            yield return new(
                "method.flux",
                $"the {flux.Name()} flux does not apply to this equation. Use {Spelling.List(fluxes.Select(other => other.Name()))}."
            );
        if (method.Solver == Iteration.Picard && problem.Equation is not ScalarLaw)
            yield return new("method.solver", "picard solves single equations only. For a system, use newton or fixed-point.");
        if (method is { Integrator: Integrator.Theta, Theta: null })
            yield return new("method.integrator", "the theta integrator needs its weight. Add theta, from 0 to 1.");
        if (problem.Time.Tolerance is not null && !method.HasErrorEstimate && scheme != Scheme.Exact)
            yield return new(
                "time.tolerance",
                $"{(method.Integrator is { } used ? used.Name() : scheme.Name())} has no error estimate. Use step or cfl, or the integrator {Integrators(other => other.HasErrorEstimate, "or")}."
            );
        if (method.Values == ExactValues.Averages && problem.Points is not null)
            yield return new(
                "method.values",
                "averages are over cells, and output.points asks for point values. Remove one of the two."
            );
    }

    private static IEnumerable<Fault> Ranges(Method method) =>
        new (string Key, bool IsWrong, string Range)[]
        {
            ("theta", method.Theta is not (null or (>= 0 and <= 1)), "from 0 to 1"),
            ("tolerance", method.Tolerance is not (null or (> 0 and <= 0.1)), "above 0 and at most 0.1"),
            ("max_iterations", method.MaxIterations < 1, "1 or more"),
            ("relaxation", method.Relaxation is not (null or (> 0 and < 2)), "above 0 and below 2"),
            ("damping", method.Damping is not (null or (>= 0 and <= 100)), "0 or more; it is stable up to 0.125"),
        }
            .Where(rule => rule.IsWrong)
            .Select(rule => new Fault($"method.{rule.Key}", $"{rule.Key} must be {rule.Range}."));

    private static string Schemes(Func<SchemeEntry, bool> which, string last = "and") =>
        Spelling.List(Enum.GetValues<Scheme>().Where(scheme => which(scheme.Entry())).Select(scheme => scheme.Name()), last);

    private static string Integrators(Func<Method, bool> which, string last = "and") =>
        Spelling.List(
            Enum.GetValues<Integrator>()
                .Where(integrator => which(new Method { Integrator = integrator }))
                .Select(integrator => integrator.Name()),
            last
        );
}
