namespace Shockline;

/// <summary>For any scalar flux, u(ξ) is where f(u) − ξu is least between the states; or greatest, if they fall (Osher 1984).</summary>
internal sealed class ScalarRiemann : RiemannSolution
{
    private const int Samples = 4096;
    private readonly Tape _flux,
        _speed;
    private readonly double[] _states,
        _speeds;

    public ScalarRiemann(Problem problem, Jump jump)
        : base(problem, jump)
    {
        var law = (ScalarLaw)problem.Equation;
        _flux = new Tape(law.Fluxes, law.Symbols);
        _speed = new Tape([law.Speed(law.Symbols[0], new Place(0, 0))], law.Symbols);
        _states = Roots.Spaced(jump.Left[0], jump.Right[0], Samples);
        _speeds = [.. _states.Select(u => _speed.At(u))];
    }

    public override double Cost => 2e-5;

    // Going from the left state to the right one, every candidate is a place where the speed rises through ξ.
    protected override double[] Sample(double speed)
    {
        var candidates = new List<double>();
        if (!(_speeds[0] < speed))
            candidates.Add(_states[0]);
        for (int k = 1; k <= Samples; k++)
        {
            if (_speeds[k - 1] < speed && _speeds[k] >= speed)
                candidates.Add(Roots.Bisect(u => _speed.At(u) < speed, _states[k - 1], _states[k]));
        }

        if (!(_speeds[^1] >= speed))
            candidates.Add(_states[^1]);
        return [candidates.MinBy(u => Math.Sign(_states[^1] - _states[0]) * (_flux.At(u) - speed * u))];
    }
}
