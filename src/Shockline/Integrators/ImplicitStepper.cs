namespace Shockline;

/// <summary>How the equations of an implicit stage are solved.</summary>
/// <param name="Solver">The iteration.</param>
/// <param name="MatrixIsExact">Whether the scheme's derivatives are its true ones, as they are not under Picard iteration.</param>
/// <param name="FreezesRate">Whether the matrix leaves out the rate altogether, which makes the iteration a fixed point.</param>
internal sealed record StageSolver(NonlinearSolver Solver, bool MatrixIsExact, bool FreezesRate);

/// <summary>
/// Diagonally implicit Runge–Kutta, alone or with an explicit partner. Stage k solves M w − a_kk Δt R(w) = known,
/// and its rate is recovered from that equation, since evaluating a stiff rate would magnify the solver's error.
/// </summary>
internal sealed class ImplicitStepper : Stepper
{
    // The steps' errors add up, so each gets a share of the tolerance; the error of a whole run then comes out near it.
    private const double StepShare = 0.2;

    private readonly IDiscretisation _scheme;
    private readonly NonlinearSolver _solver;
    private readonly double[][] _implicit;
    private readonly double[][]? _explicit;
    private readonly double[] _times;
    private readonly double _allowed;
    private readonly Knob _reach = new();
    private readonly RateRequest _request;
    private readonly Field _known;
    private readonly Field[] _rates,
        _convections;
    private readonly GridSystem _system;
    private readonly GridProgram _supply;
    private readonly GridProgram?[] _prepare,
        _record,
        _convect;
    private readonly GridProgram? _estimate,
        _complete;

    /// <param name="work">The run's fields.</param>
    /// <param name="scheme">The scheme.</param>
    /// <param name="tableau">The integrator.</param>
    /// <param name="stage">The nonlinear solver.</param>
    /// <param name="tolerance">The error allowed in a step, under error control.</param>
    public ImplicitStepper(Workspace work, IDiscretisation scheme, DiagonalTableau tableau, StageSolver stage, double? tolerance)
        : base(work)
    {
        (_scheme, _solver, _implicit, _explicit) = (scheme, stage.Solver, tableau.Implicit, tableau.Explicit);
        _times = Array.ConvertAll(_implicit, row => row.Sum());
        _request = new RateRequest(work.Time, work.Step, _explicit is null ? Terms.All : Terms.Stiff);
        int stages = _implicit.Length;
        Field[] Fields(int count) => [.. Enumerable.Range(0, count).Select(_ => new Field(work.Variables, work.Layout.Count))];
        _rates = Fields(tolerance is null ? stages - 1 : stages);
        _convections = Fields(_explicit is null ? 0 : stages);
        _known = stages == 1 && !scheme.HasMass ? work.Current : Fields(1)[0];

        _system = StageSystem(
            scheme,
            work.Next,
            site =>
            {
                Func<int, Change> rate = scheme.Rate(site, site.Read(work.Next), _request);
                return i =>
                    Weighted(site, work.Next, i)
                    - site.Read(_known)(i)
                    - _reach * (stage.FreezesRate ? rate(i).Value.Map(Formula.Frozen) : rate(i).Value);
            },
            stage.MatrixIsExact && !stage.FreezesRate
        );
        _supply = Evaluate(null, _request);
        (_prepare, _record, _convect) = (new GridProgram?[stages], new GridProgram?[stages], new GridProgram?[stages]);
        for (int k = 0; k < stages; k++)
        {
            _prepare[k] =
                IsGiven(k) || _known == work.Current
                    ? null
                    : Prepare(_implicit[k][..k], _explicit?[k] ?? [], guess: tableau.Embedded is not null);
            _record[k] =
                k >= _rates.Length ? null
                : IsGiven(k) ? Evaluate(_rates[k], _request)
                : Recover(_rates[k]);
            _convect[k] = _explicit is null ? null : Evaluate(_convections[k], _request with { Terms = Terms.Convection });
        }

        _complete = _explicit is null ? null : Complete();
        _estimate = tolerance is null ? null : Estimate(tableau.Embedded!);
        _allowed = StepShare * tolerance ?? 0;
    }

    public override bool TryStep(StepSpan span)
    {
        Work.Step.Value = span.Size;
        Work.Current.CopyTo(Work.Next);
        Array.Clear(Supply);
        for (int k = 0; k < _implicit.Length; k++)
        {
            Work.Time.Value = Work.NextTime.Value = span.At(_times[k]);
            _reach.Value = _implicit[k][k] * span.Size;
            _prepare[k]?.Run();
            if (!IsGiven(k) && !_solver.Solve(_system))
                return false;
            _record[k]?.Run();
            Tally(_supply, _implicit[^1][k] * span.Size);
            Tally(_convect[k], _implicit[^1][k] * span.Size);
        }

        _complete?.Run();
        if (_complete is not null && _scheme.HasMass)
        {
            _reach.Value = 0;
            if (!_solver.Solve(_system))
                return false;
        }

        Error = _estimate is null ? 0 : RelativeError(_estimate) / _allowed;
        return true;
    }

    // A first stage with nothing on the diagonal is the step's starting state.
    private bool IsGiven(int k) => k == 0 && _implicit[0][0] == 0;

    private void Tally(GridProgram? program, double weight)
    {
        program?.Run();
        for (int j = 0; program is not null && j < Supply.Length; j++)
            Supply[j] += weight * program.Sums[j];
    }

    private Vec Weighted(Site site, Field state, int i) =>
        _scheme.Mass(site, site.Read(state), site.Read(Work.Current), _request)(i).Value;

    private Vec Free(Site site, int i, Vec values) => Vec.Of(values.Count, v => _scheme.IsHeld(site, i, v) ? 0 : values[v]);

    private Vec Steps(Site site, int i, double[] weights, Field[] rates) =>
        _request.Step
        * weights.Select((weight, j) => weight * site.Read(rates[j])(i)).Aggregate(Vec.Zeros(Work.Variables), (a, b) => a + b);

    private GridProgram Evaluate(Field? into, RateRequest request) => new(Work.Layout, into, site =>
        {
            Func<int, Change> rate = Site.Remember(_scheme.Rate(site, site.Read(Work.Next), request));
            return i => new Row(into is null ? [] : Free(site, i, rate(i).Value), [], rate(i).Supply);
        });

    private GridProgram Recover(Field into) =>
        new(Work.Layout, into, site =>
            i => new Row(Free(site, i, 1 / (Formula)_reach * (Weighted(site, Work.Next, i) - site.Read(_known)(i))))
        );

    // With a guess, the iteration starts from the rate that the earlier implicit stages extrapolate to.
    private GridProgram Prepare(double[] weights, double[] explicitWeights, bool guess)
    {
        int k = weights.Length,
            first = Math.Max(1, k - 3);
        double[]? trend =
            guess && k > 1 && !_scheme.HasMass
                ?
                [
                    .. new double[first],
                    .. PolynomialFit.Weights([.. _times[first..k].Select(PolynomialFit.Value)], PolynomialFit.Value(_times[k])),
                ]
                : null;
        Trace trace = Trace.Of(Work.Layout, site => i =>
            {
                Vec known =
                    Weighted(site, Work.Current, i) + Steps(site, i, weights, _rates) + Steps(site, i, explicitWeights, _convections);
                return new Row(
                    trend is null
                        ? known
                        : [.. known, .. _scheme.Hold(site, i, known + _implicit[k][k] * Steps(site, i, trend, _rates), Work.NextTime)]
                );
            });
        return new GridProgram(trace, [.. _known.Columns, .. trend is null ? [] : Work.Next.Columns]);
    }

    // The last stage has the implicit part's weights, but not yet the explicit part's.
    private GridProgram Complete()
    {
        double[] missing = [.. _implicit[^1].Select((weight, j) => weight - _explicit![^1].ElementAtOrDefault(j))];
        return new GridProgram(Work.Layout, _scheme.HasMass ? _known : Work.Next, site =>
            i => new Row(_scheme.Settle(Weighted(site, Work.Next, i) + Steps(site, i, missing, _convections)))
        );
    }

    private GridProgram Estimate(double[] embedded) => new(Work.Layout, null, site => i =>
            {
                double[] weights = [.. _implicit[^1].Zip(embedded, (high, low) => high - low)];
                Vec error = Steps(site, i, weights, _rates) + Steps(site, i, _explicit is null ? [] : weights, _convections),
                    next = site.Read(Work.Next)(i);
                return new Row([], next.Map(Formula.Abs), error.Times(error));
            });

    // The root mean square, with each variable measured against its size. One that is still zero gets a trace of the others'.
    private double RelativeError(GridProgram estimate)
    {
        estimate.Run();
        double largest = 0,
            sum = 0;
        for (int v = 0; v < Work.Variables; v++)
            largest = Math.Max(largest, Math.Max(Work.Scales[v], estimate.Maxima[v]));
        for (int v = 0; v < Work.Variables; v++)
            sum += estimate.Sums[v] / Math.Pow(Math.Max(Math.Max(Work.Scales[v], estimate.Maxima[v]), 1e-8 * largest + 1e-140), 2);
        return Math.Sqrt(sum / (Work.Layout.Count * Work.Variables));
    }
}
