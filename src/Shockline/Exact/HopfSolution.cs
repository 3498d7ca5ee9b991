namespace Shockline;

/// <summary>
/// u_t + (a·u + κ·u²/2)_x = ν·u_xx on the whole line, for any initial data. With U the data's integral, let
/// G(y) = κU(y) + (x − at − y)²/2t. Without viscosity u is the data where G is least (Hopf 1950, Lax 1957).
/// With it, u is the data's mean under the weight exp(−G/2ν) (Cole 1951, Hopf 1950); the weights are taken relative to
/// the least G, so no viscosity is too small. Bounds on G″ prune the search, so no second minimum is missed.
/// </summary>
internal sealed class HopfSolution(Problem problem, LineData data, double drift, double curvature, double viscosity)
    : ExactSolution(problem)
{
    // Weights below e^-40 of the largest do not count.
    private const double Negligible = 40;

    // A Gauss rule of this order integrates a weight to rounding, where its exponent varies or bends by no more than this.
    private const int GaussPoints = 20;
    private const double WidestExponent = 16;

    // A cell that is this many times narrower than any layer has a smooth solution, which three points average.
    private const double CellsPerLayer = 20;

    // The search for the least G goes past where it can lie by these shares: of the waves' spread, and of the domain.
    private const double SpreadMargin = 0.01;
    private const double DomainMargin = 1e-9;

    // The relative rounding of G, and of the domain how closely its minimum is located: to below a position's last digit.
    private const double Rounding = 1e-14;
    private const double Resolution = 1e-17;

    // The seconds that a value takes for each piece of the data that it covers, and its overhead in pieces.
    private const double InviscidPieceCost = 1e-7;
    private const double ViscousPieceCost = 1e-6;
    private const double OverheadPieces = 30;

    private static readonly Lazy<Quadrature> Rule = new(() => Quadrature.Of(GaussPoints));

    private readonly List<Stretch> _stretches = [];
    private double _x,
        _t;
    private double _bound,
        _least,
        _valueAtLeast,
        _slopeBefore,
        _valueBefore;
    private double _weight,
        _weightedValue,
        _weightedIntegral;
    private (double X, double T, double Value) _lastPotential = (double.NaN, 0, 0);

    public override string Name =>
        viscosity == 0 ? "Hopf–Lax"
        : curvature == 0 ? "heat kernel"
        : "Cole–Hopf";

    public override double Cost
    {
        get
        {
            double covered = data.Pieces * (Spread * Problem.Time.End + 2 * Reach(Problem.Time.End)) / data.Length;
            return (viscosity == 0 ? InviscidPieceCost : ViscousPieceCost) * (OverheadPieces + covered);
        }
    }

    private double Spread => Math.Abs(curvature) * (data.High - data.Low);

    public override void At(double x, double t, Span<double> w) => w[0] = Evaluate(x, t).Value;

    protected override void Average(double from, double to, double t, Span<double> q)
    {
        // Differences of the potential lose digits in narrow cells, but there the solution is smooth.
        if (CellsPerLayer * (to - from) < Math.Min(viscosity / Spread, Math.Sqrt(viscosity * t)))
        {
            q[0] = Quadrature
                .Three.Nodes.Select(
                    (node, k) => Quadrature.Three.Weights[k] * Evaluate(from + node * (to - from), t).Value
                )
                .Sum();
            return;
        }

        double start =
            _lastPotential.X == from && _lastPotential.T == t ? _lastPotential.Value : Evaluate(from, t).Potential;
        _lastPotential = (to, t, Evaluate(to, t).Potential);
        q[0] = (_lastPotential.Value - start) / (to - from);
    }

    private double Reach(double t) => Math.Sqrt(4 * viscosity * t * Negligible);

    // The potential is an integral of u over x.
    private (double Value, double Potential) Evaluate(double x, double t)
    {
        (_x, _t) = (x - drift * t, t);
        double a = curvature * data.Low * t,
            b = curvature * data.High * t,
            margin = Reach(t) + SpreadMargin * Spread * t + DomainMargin * data.Length;
        data.Cover(_x - Math.Max(a, b) - margin, _x - Math.Min(a, b) + margin, _stretches);
        (_bound, _least, _slopeBefore) = (double.PositiveInfinity, double.PositiveInfinity, double.NaN);
        foreach (Stretch stretch in _stretches)
            _bound = Math.Min(_bound, G(stretch, stretch.From));
        foreach (Stretch stretch in _stretches)
            Minimise(stretch, stretch.From, G(stretch, stretch.From), stretch.To, G(stretch, stretch.To));
        if (viscosity == 0)
            return (_valueAtLeast, _least / curvature);

        (_least, _weight, _weightedValue, _weightedIntegral) = (Math.Min(_least, _bound), 0, 0, 0);
        foreach (Stretch stretch in _stretches)
            Integrate(stretch, stretch.From, G(stretch, stretch.From), stretch.To, G(stretch, stretch.To));
        return (
            _weightedValue / _weight,
            curvature == 0 ? _weightedIntegral / _weight : (_least - 2 * viscosity * Math.Log(_weight)) / curvature
        );
    }

    private double G(in Stretch stretch, double y) => curvature * stretch.Integral(y) + (_x - y) * (_x - y) / (2 * _t);

    private double Slope(in Stretch stretch, double y) => curvature * stretch.Value(y) - (_x - y) / _t;

    private (double Low, double High) Bend(in Stretch stretch)
    {
        double a = curvature * stretch.Piece.LowestSlope,
            b = curvature * stretch.Piece.HighestSlope;
        return (Math.Min(a, b) + 1 / _t, Math.Max(a, b) + 1 / _t);
    }

    // Visits the places where G′ turns from negative to positive, from left to right.
    private void Minimise(in Stretch stretch, double a, double ga, double b, double gb)
    {
        var (lowestBend, highestBend) = Bend(stretch);
        double sag = Math.Max(0, highestBend) * (b - a) * (b - a) / 8,
            middle = (a + b) / 2;
        double rounding =
            Rounding * (Math.Abs(_bound) + Math.Abs(curvature) * Math.Max(data.High, -data.Low) * data.Length);
        if (Math.Min(ga, gb) - sag > _bound + rounding)
        {
            _slopeBefore = double.NaN;
            return;
        }

        if (lowestBend < 0 && sag > rounding && middle > a && middle < b)
        {
            double gm = G(stretch, middle);
            _bound = Math.Min(_bound, gm);
            Minimise(stretch, a, ga, middle, gm);
            Minimise(stretch, middle, gm, b, gb);
            return;
        }

        double first = Slope(stretch, a),
            last = Slope(stretch, b);
        if (_slopeBefore < 0 && first >= 0)
        {
            // A jump in the data opens into a fan.
            double after = stretch.Value(a);
            double inFan = curvature == 0 ? after : (_x - a) / (_t * curvature);
            Offer(ga, Math.Clamp(inFan, Math.Min(_valueBefore, after), Math.Max(_valueBefore, after)));
        }

        if (first < 0 && last >= 0)
        {
            Stretch within = stretch;
            double foot = Roots.Bisect(y => Slope(within, y) < 0, a, b, Resolution * data.Length);
            Offer(G(stretch, foot), stretch.Value(foot));
        }

        (_slopeBefore, _valueBefore) = (last, stretch.Value(b));
    }

    private void Offer(double g, double value)
    {
        (_least, _valueAtLeast) = g < _least ? (g, value) : (_least, _valueAtLeast);
        _bound = Math.Min(_bound, g);
    }

    private void Integrate(in Stretch stretch, double a, double ga, double b, double gb)
    {
        var (lowestBend, highestBend) = Bend(stretch);
        double width = b - a,
            middle = (a + b) / 2,
            unit = 2 * viscosity;
        if (Math.Min(ga, gb) - Math.Max(0, highestBend) * width * width / 8 > _least + Negligible * unit)
            return;
        double variation = Math.Max(Math.Max(highestBend, -lowestBend) * width * width, Math.Abs(gb - ga));
        if (variation > WidestExponent * unit && middle > a && middle < b)
        {
            double gm = G(stretch, middle);
            Integrate(stretch, a, ga, middle, gm);
            Integrate(stretch, middle, gm, b, gb);
            return;
        }

        Quadrature rule = Rule.Value;
        for (int k = 0; k < rule.Nodes.Length; k++)
        {
            double y = a + width * rule.Nodes[k],
                weight = width * rule.Weights[k] * Math.Exp((_least - G(stretch, y)) / unit);
            _weight += weight;
            _weightedValue += weight * stretch.Value(y);
            _weightedIntegral += curvature == 0 ? weight * stretch.Integral(y) : 0;
        }
    }
}
