namespace Shockline;

/// <summary>Part of a piece, moved along the line by <paramref name="Shift"/>. The data's integral up to the piece is <paramref name="Before"/>.</summary>
internal readonly record struct Stretch(ChebyshevPiece Piece, double Shift, double Before, double From, double To)
{
    public double Value(double y) => Piece.Value(y - Shift);

    public double Integral(double y) => Before + Piece.Integral(y - Shift);
}

/// <summary>Initial data and its integral to rounding accuracy, continued over the whole line.</summary>
internal sealed class LineData
{
    private const int FewestPieces = 8;
    private const int MostPieces = 100_000;

    // Of the data's size: the tail that a series may leave out, and the terms that are rounding. Of a position, the first is
    // also the shortest piece.
    private const double Tolerance = 1e-14;
    private const double Noise = 2e-16;

    // A piece shorter than one part in this many of the domain may be less accurate, in proportion.
    private const double FullyAccurateParts = 256;

    // The quadrature that checks a piece's integral is this much less accurate than the series.
    private const double QuadratureSlack = 1000;

    private readonly List<ChebyshevPiece> _pieces;
    private readonly double[] _starts,
        _before;
    private readonly (ChebyshevPiece Left, ChebyshevPiece Right)? _outside;

    private LineData(List<ChebyshevPiece> pieces, double low, double high, (double Left, double Right)? outside)
    {
        (_pieces, Low, High) = (pieces, low, high);
        _starts = [.. pieces.Select(piece => piece.From)];
        _before = new double[pieces.Count + 1];
        for (int k = 0; k < pieces.Count; k++)
            _before[k + 1] = _before[k] + pieces[k].Total;

        // A constant series holds beyond its own interval.
        if (outside is var (left, right))
            _outside = (new(Start, Start + Length, left), new(Start + Length, Start + 2 * Length, right));
    }

    public double Low { get; }

    public double High { get; }

    public double Length => _pieces[^1].To - Start;

    public int Pieces => _pieces.Count;

    private double Start => _starts[0];

    public static LineData Periodic(Problem problem)
    {
        var (pieces, low, high) = Fit(problem);
        return new(pieces, low, high, null);
    }

    /// <summary>Continued by its mirror image times a sign: −1 keeps both ends at zero, and 1 keeps them flat.</summary>
    public static LineData Reflected(Problem problem, int sign)
    {
        var (pieces, low, high) = Fit(problem);
        List<ChebyshevPiece> both =
        [
            .. pieces,
            .. pieces.Select(piece => piece.Mirrored(problem.Domain.To, sign)).Reverse(),
        ];
        return new(both, Math.Min(low, sign * high), Math.Max(high, sign * low), null);
    }

    public static LineData Open(Problem problem, double left, double right)
    {
        var (pieces, low, high) = Fit(problem);
        return new(pieces, Math.Min(low, Math.Min(left, right)), Math.Max(high, Math.Max(left, right)), (left, right));
    }

    /// <summary>Lists the stretches that cover an interval, from left to right.</summary>
    public void Cover(double from, double to, List<Stretch> stretches)
    {
        stretches.Clear();
        double end = Start + Length;
        if (_outside is not null && from < Start)
            stretches.Add(new(_outside.Value.Left, 0, 0, from, Math.Min(to, Start)));
        double firstLap = _outside is null ? Math.Floor((from - Start) / Length) : 0,
            lastLap = _outside is null ? Math.Floor((to - Start) / Length) : 0;
        for (double lap = firstLap; lap <= lastLap; lap++)
        {
            double shift = lap * Length;
            int holding = SortedNumbers.FirstAbove(_starts, from - shift) - 1;
            for (int k = Math.Max(0, holding); k < _pieces.Count && _starts[k] + shift < to; k++)
            {
                var stretch = new Stretch(
                    _pieces[k],
                    shift,
                    lap * _before[^1] + _before[k],
                    Math.Max(from, _starts[k] + shift),
                    Math.Min(to, _pieces[k].To + shift)
                );
                if (stretch.To > stretch.From)
                    stretches.Add(stretch);
            }
        }

        if (_outside is not null && to > end)
            stretches.Add(new(_outside.Value.Right, 0, _before[^1], Math.Max(from, end), to));
    }

    private static (List<ChebyshevPiece> Pieces, double Low, double High) Fit(Problem problem)
    {
        Domain domain = problem.Domain;
        var profile = new Profile(problem.InitialState, domain);
        var pieces = new List<ChebyshevPiece>();
        var value = new double[1];
        double Value(double x)
        {
            profile.At(x, value);
            return value[0];
        }

        void Add(double from, double to)
        {
            // A short piece adds little to any integral, which lets jumps, cusps and rounding noise come to an end.
            double size = Math.Max(profile.High[0], -profile.Low[0]),
                tolerance = Tolerance * size * Math.Max(1, domain.Length / (to - from) / FullyAccurateParts);
            ChebyshevPiece piece = ChebyshevPiece.Fit(Value, from, to, Noise * size);

            // The average is sampled far more densely, and so sees a spike that falls between the series' points.
            profile.Average(from, to, value);
            bool isResolved =
                piece.Tail <= tolerance
                && Math.Abs(piece.Total / (to - from) - value[0]) <= QuadratureSlack * tolerance;
            double middle = (from + to) / 2;
            if (isResolved || middle - from < Tolerance * (domain.Length + Math.Abs(from)))
            {
                pieces.Add(piece);
                return;
            }

            if (pieces.Count > MostPieces + profile.Corners.Count)
                throw ExactSolutions.None("the initial data is too rough to integrate exactly");
            Add(from, middle);
            Add(middle, to);
        }

        double[] edges = [.. Roots.Spaced(domain.From, domain.To, FewestPieces).Union(profile.Corners).Order()];
        for (int k = 1; k < edges.Length; k++)
            Add(edges[k - 1], edges[k]);
        return (pieces, profile.Low[0], profile.High[0]);
    }
}
