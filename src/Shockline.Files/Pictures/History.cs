namespace Shockline.Files;

/// <summary>Gathers a run's states into x-t rasters.</summary>
internal sealed class History(Problem problem)
{
    private const int Columns = 600;
    private const int Rows = SteppedRun.Snapshots + 1;

    private readonly List<(double Time, double[][] Values)> _states = [];

    public void Add(Frame frame)
    {
        if (_states.Count > 1 && frame.Time - _states[^2].Time < problem.Time.End / (2 * Rows))
            _states.RemoveAt(_states.Count - 1);
        Domain domain = problem.Domain;
        _states.Add(
            (
                frame.Time,
                [
                    .. frame.Values.Select(values =>
                        Enumerable
                            .Range(0, Columns)
                            .Select(c =>
                                TableProfiles.Interpolate(
                                    frame.Positions,
                                    values,
                                    domain.From + domain.Length * (c + 0.5) / Columns
                                )
                            )
                            .ToArray()
                    ),
                ]
            )
        );
    }

    /// <summary>For each variable, with each row from the state nearest in time.</summary>
    public IReadOnlyList<Heat> Rasters() =>
        _states.Count < 2
            ? []
            :
            [
                .. problem.Equation.Variables.Select(
                    (name, v) =>
                        new Heat(
                            name,
                            problem.Domain.From,
                            problem.Domain.To,
                            _states[^1].Time,
                            [
                                .. Roots
                                    .Spaced(0, _states[^1].Time, Rows - 1)
                                    .Select(time => _states.MinBy(state => Math.Abs(state.Time - time)).Values[v]),
                            ]
                        )
                ),
            ];
}
