namespace Shockline;

/// <summary>The words of warnings and failures: what happened, when and where, and what to try.</summary>
internal static class Advice
{
    // At about a nanosecond each, a day.
    private const double ADayOfCellSteps = 5e13;

    public static IEnumerable<string> Before(Survey survey, Method method, Pace pace, double step, Grid grid)
    {
        double steps = survey.Problem.Time.End / step,
            work = steps * (grid.Count + 100) * (method.IsImplicit ? 10 : 1) * survey.Problem.Equation.Count;
        if (work > ADayOfCellSteps)
            yield return $"this run needs about {steps.Text(2)} steps on {Spelling.Count(grid.Cells)} cells, which will take days. Use fewer cells, a longer step or an earlier end.";
        if (method.Damping > BeamWarming.MostDamping)
            yield return $"the damping is {method.Damping.Value.Text()}, past the limit of {BeamWarming.MostDamping.Text()} for beam-warming. Expect the run to blow up.";
        Equation equation = survey.Problem.Equation;
        bool IsNonlinear(Formula source) =>
            equation.Symbols.Any(variable => Differentiator.Derivative(source, variable).Uses(equation.Symbols));
        double thickness = (pace.Speed / pace.Reaction + Math.Sqrt(pace.Diffusivity / pace.Reaction)) / grid.Width;
        if (thickness is > 0 and < 0.5 && equation.Sources.Any(IsNonlinear))
            yield return $"the source reacts within {thickness.Text(2)} of a cell, so a front may move at the wrong speed. Use more cells, or check the result with [accuracy].";
        double peclet = pace.Speed * grid.Width / pace.Diffusivity;
        if (method.Form == ConvectionForm.Convective && equation is not ScalarLaw { Curvature.IsZero: true } && peclet > 2)
        {
            string resolution = double.IsFinite(peclet)
                ? $"the cell Péclet number is {peclet.Text(3)}, above 2"
                : "there is no viscosity";
            yield return $"the convective form moves under-resolved shocks at the wrong speed, and {resolution}. Use form = \"conservative\", or more cells.";
        }
    }

    public static string Unstable(Engine engine, RunState run, string objection, bool isFixed, double width)
    {
        string name =
            engine.Method.Scheme!.Value.Name() + (engine.Method.Integrator is { } integrator ? $" with {integrator.Name()}" : "");
        StepLimits limits = engine.Limits;
        double stable = Math.Min(limits.Step(run.Pace, width, 0.9 * limits.Courant, 1), limits.DampedStep(run.Pace, width));
        string mend =
            limits.Growth is not null && run.Pace.Diffusivity == 0 ? "use ssprk3, rk4 or an implicit integrator"
            : isFixed ? $"use a step of {stable.Text(2)} or less"
            : "lower cfl";
        return $"{(run.Steps > 0 ? $"from t = {run.Time.Text()}, " : "")}{objection} for {name}. The run goes on, but may blow up; to be stable, {mend}.";
    }

    public static string Failed(Finding finding, double time, Method method, RunState run)
    {
        string place = $"at t = {time.Text()} near x = {finding.X.Text()}";
        if (finding.Kind == FailureKind.IllPosed)
            return $"{place}, {finding.What}.{(run.IsUnstable ? " The unstable step may be the cause." : "")}";
        string mend =
            method.Damping > BeamWarming.MostDamping ? "Lower the damping."
            : run.IsUnstable ? "The step is past the stability limit: shorten it, or leave it out for a stable one."
            : method.Scheme!.Value.Entry().IsNodal
                ? "This scheme oscillates at steep fronts: try more cells, a shorter step, or leave out [method]."
            : "Try a shorter step. If that fails at the same time, the equation's own solution ends there, or a formula has no value for it.";
        return $"the run blew up {place}: {finding.What}. {mend}";
    }

    public static string NotConverged(Engine engine, RunState run, double step, double x, double width)
    {
        Method method = engine.Method;
        ReadOnlySpan<double> updates = engine.Solver!.Updates;
        string how =
            updates.Length > 0 && double.IsFinite(updates[^1]) && updates.Length >= Math.Min(method.MaxIterations!.Value, 200)
                ? $"in {method.MaxIterations} iterations (max_iterations)"
                : "and its values left the finite numbers";
        double relaxation = 1.8 / (1 + 4 * run.Pace.Diffusivity * step / (width * width) + run.Pace.Speed * step / width);
        string mend = method.Solver switch
        {
            Iteration.FixedPoint =>
                $"Try relaxation = {Math.Min(1, relaxation).Text(2)} or less, a shorter step, or solver = \"newton\".",
            Iteration.Picard => "Try a shorter step, more max_iterations, or solver = \"newton\".",
            _ => "Try a shorter step, more max_iterations, or a looser tolerance.",
        };
        return $"{method.Solver!.Value.Name()} did not converge {how}, in the step of {step.Text(3)} from t = {run.Time.Text()}; the solution is steepest near x = {x.Text()}. {mend}";
    }

    public static string Stalled(double time, double step, double x) =>
        $"the step shrank to {step.Text(3)} at t = {time.Text()}; the solution is steepest near x = {x.Text()}. The equation's own solution may blow up there: check its terms, or end the run earlier.";
}
