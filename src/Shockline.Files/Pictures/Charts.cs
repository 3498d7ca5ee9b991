namespace Shockline.Files;

/// <summary>What each command's pictures show.</summary>
internal static class Charts
{
    private const int MostProfiles = 6;

    public static Chart Profiles(Case bound, string subtitle, Track track, Frame? exact)
    {
        IReadOnlyList<Snapshot> all = track.Snapshots;
        int stride = all.Count <= 12 && all.Count != 11 ? 1 : (all.Count + MostProfiles - 3) / (MostProfiles - 1);
        Snapshot[] shown = [.. all.Where((_, k) => k % stride == 0 || k == all.Count - 1)];
        Stroke stroke = bound.Problem.Points?.Count <= 60 ? Stroke.LineAndDots : Stroke.Line;
        return new(
            bound.Title,
            subtitle,
            [
                .. bound.Problem.Equation.Variables.Select(
                    (name, v) =>
                        new Panel(
                            "x",
                            name,
                            [
                                .. shown.Select(
                                    (snapshot, k) =>
                                        snapshot.Curves[v] with
                                        {
                                            Name = $"t = {snapshot.Time.Text(4)}",
                                            Stroke = stroke,
                                            Shade = shown.Length == 1 ? 1 : (double)k / (shown.Length - 1),
                                        }
                                ),
                                .. Extras(bound, exact, v),
                            ]
                        )
                        {
                            XRange = Across(bound.Problem),
                        }
                ),
            ]
        );
    }

    public static Chart SpaceTime(string title, string subtitle, IReadOnlyList<Heat> rasters) =>
        new(title, subtitle, [.. rasters.Select(raster => new Panel("x", "t", []) { Heat = raster })]);

    /// <summary>Last frames on top of each other. The axes ignore a curve that has left the range of the rest far behind.</summary>
    public static Chart Overlay(Case bound, IReadOnlyList<Track> tracks, Frame? exact) =>
        new(
            bound.Title,
            $"t = {bound.Problem.Time.End.Text()}{(bound.Problem.Domain.Cells is { } cells ? $", {Spelling.Count(cells)} cells" : "")}",
            [
                .. bound.Problem.Equation.Variables.Select(
                    (name, v) =>
                    {
                        Series[] curves =
                        [
                            .. tracks.Select(track =>
                                track.Snapshots is [.., var last]
                                    ? last.Curves[v] with
                                    {
                                        Name = track.Name,
                                    }
                                    : new Series(track.Name, [], [])
                            ),
                            .. Extras(bound, exact, v),
                        ];
                        return new Panel("x", name, curves)
                        {
                            XRange = Across(bound.Problem),
                            YRange = CalmRange(curves),
                        };
                    }
                ),
            ]
        );

    public static Chart Iterations(string title, IReadOnlyList<Outcome> outcomes) =>
        new(
            title,
            "the nonlinear solve that took the most iterations",
            [
                new Panel(
                    "iteration",
                    "update, relative to the solution",
                    [
                        .. outcomes.Select(outcome => new Series(
                            outcome.Solution.HardestSolve.Count > 0 ? outcome.Name : "",
                            [.. outcome.Solution.HardestSolve.Select((_, k) => k + 1.0)],
                            [.. outcome.Solution.HardestSolve],
                            Stroke.LineAndDots
                        )),
                    ]
                )
                {
                    LogY = true,
                },
            ]
        );

    public static Chart Convergence(string title, Convergence study, Refine refine)
    {
        Solution finest = study.Levels[^1].Solution;
        double[] sizes =
        [
            .. study
                .Levels.Select(level => level.Solution.Problem)
                .Select(problem =>
                    refine == Refine.Time
                        ? problem.Time.Step!.Value
                        : problem.Domain.Length / problem.Domain.Cells!.Value
                ),
        ];
        return new(
            title,
            $"{finest.Method}; against {study.ExactName ?? "the next finer run"}",
            [
                .. finest.Problem.Equation.Variables.Select(
                    (name, v) =>
                    {
                        Series Errors(string norm, Func<ErrorNorms, double> pick) =>
                            new(
                                norm,
                                sizes,
                                [.. study.Levels.Select(level => pick(level.Errors[v]))],
                                Stroke.LineAndDots
                            );
                        Series Slope(int order) =>
                            new(
                                $"order {order}",
                                sizes,
                                [
                                    .. sizes.Select(size =>
                                        0.5 * study.Levels[0].Errors[v].Mean * Math.Pow(size / sizes[0], order)
                                    ),
                                ],
                                Stroke.Guide
                            );
                        Series[] curves =
                        [
                            Errors("max", norms => norms.Max),
                            Errors("L2", norms => norms.L2),
                            Errors("mean", norms => norms.Mean),
                            Slope(study.ExpectedOrder),
                        ];
                        return new Panel(refine == Refine.Time ? "step" : "cell width", $"error in {name}", curves)
                        {
                            LogX = true,
                            LogY = true,
                        };
                    }
                ),
            ]
        );
    }

    public static Chart Stability(
        string subtitle,
        IReadOnlyList<(string Name, IReadOnlyList<ModeResponse> Modes)> responses,
        double diffusionNumber
    )
    {
        Panel Of(string label, Func<ModeResponse, double> pick, Func<double, double> exact) =>
            new(
                "wavenumber × cell width / π",
                label,
                [
                    .. responses.Select(response => new Series(
                        response.Name,
                        [.. response.Modes.Select(mode => mode.Wavenumber / Math.PI)],
                        [.. response.Modes.Select(pick)]
                    )),
                    new Series(
                        "exact",
                        Roots.Spaced(0, 1, 64),
                        [.. Roots.Spaced(0, Math.PI, 64).Select(exact)],
                        Stroke.Exact
                    ),
                ]
            );
        return new(
            "What one step does to each wave",
            subtitle,
            [
                Of("amplitude factor", mode => mode.Amplitude, theta => Math.Exp(-diffusionNumber * theta * theta)),
                Of("phase speed / true speed", mode => mode.PhaseSpeed, _ => 1),
            ]
        );
    }

    public static IEnumerable<Series> Extras(Case bound, Frame? exact, int variable)
    {
        if (exact is not null)
            yield return new Series("exact", exact.Positions, exact.Values[variable], Stroke.Exact);
        if (bound.Measured is { } data && data.Values[variable] is { } measured)
            yield return new Series("measured", data.X, measured, Stroke.Dots).Thinned();
    }

    private static (double, double)? Across(Problem problem) =>
        problem.Points?.Count > 1 ? null : (problem.Domain.From, problem.Domain.To);

    private static (double, double)? CalmRange(Series[] curves)
    {
        Series[] drawn = [.. curves.Where(curve => curve.Y.Length > 0).OrderBy(curve => curve.Y.Max() - curve.Y.Min())];
        if (drawn.Length < 2)
            return null;
        Series typical = Array.Find(drawn, curve => curve.Stroke == Stroke.Exact) ?? drawn[(drawn.Length - 1) / 2];
        double low = typical.Y.Min(),
            high = typical.Y.Max(),
            room = high - low;
        return room > 0 && drawn.Any(curve => curve.Y.Max() > high + 2 * room || curve.Y.Min() < low - 2 * room)
            ? (low - room, high + room)
            : null;
    }
}
