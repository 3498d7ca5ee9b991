namespace Shockline;

/// <summary>An integrator as data.</summary>
/// <param name="Order">Its order of accuracy.</param>
/// <param name="RealLimit">How far its explicit stability region reaches along the negative real axis.</param>
/// <param name="ImaginaryLimit">And along the imaginary axis.</param>
internal abstract record Tableau(int Order, double RealLimit, double ImaginaryLimit)
{
    private const double Any = double.PositiveInfinity;

    private static readonly ExplicitTableau ForwardEuler = new(1, 2, 0, [new([], 1)]);
    private static readonly ExplicitTableau Ssprk2 = new(2, 2, 0, [new([], 1), new([1.0 / 2], 1.0 / 2)]);
    private static readonly ExplicitTableau Ssprk3 = new(
        3,
        2.5127,
        Math.Sqrt(3),
        [new([], 1), new([3.0 / 4], 1.0 / 4), new([1.0 / 3, 0], 2.0 / 3)]
    );
    private static readonly ExplicitTableau Rk4 = new(
        4,
        2.7852,
        Math.Sqrt(8),
        [new([], 1.0 / 2), new([1], 1.0 / 2), new([1, 0], 1), new([-1.0 / 3, 1.0 / 3, 2.0 / 3], 1.0 / 6)]
    );
    private static readonly DiagonalTableau BackwardEuler = new(
        1,
        Any,
        Any,
        [
            [1],
        ]
    );

    // ARK4(3)6L[2]SA of Kennedy and Carpenter (2003).
    private static readonly DiagonalTableau Esdirk = new(
        4,
        Any,
        Any,
        Implicit:
        [
            [0],
            [1.0 / 4, 1.0 / 4],
            [8611.0 / 62500, -1743.0 / 31250, 1.0 / 4],
            [5012029.0 / 34652500, -654441.0 / 2922500, 174375.0 / 388108, 1.0 / 4],
            [
                15267082809.0 / 155376265600,
                -71443401.0 / 120774400,
                730878875.0 / 902184768,
                2285395.0 / 8070912,
                1.0 / 4,
            ],
            [82889.0 / 524892, 0, 15625.0 / 83664, 69875.0 / 102672, -2260.0 / 8211, 1.0 / 4],
        ],
        Embedded:
        [
            4586570599.0 / 29645900160,
            0,
            178811875.0 / 945068544,
            814220225.0 / 1159782912,
            -3700637.0 / 11593932,
            61727.0 / 225920,
        ]
    );

    private static readonly DiagonalTableau Imex = Esdirk with
    {
        RealLimit = 4.2,
        ImaginaryLimit = 4,
        Explicit =
        [
            [],
            [1.0 / 2],
            [13861.0 / 62500, 6889.0 / 62500],
            [-116923316275.0 / 2393684061468, -2731218467317.0 / 15368042101831, 9408046702089.0 / 11113171139209],
            [
                -451086348788.0 / 2902428689909,
                -2682348792572.0 / 7519795681897,
                12662868775082.0 / 11960479115383,
                3355817975965.0 / 11060851509271,
            ],
            [
                647845179188.0 / 3216320057751,
                73281519250.0 / 8382639484533,
                552539513391.0 / 3454668386233,
                3354512671639.0 / 8306763924573,
                4040.0 / 17871,
            ],
        ],
    };

    public bool IsImplicit => this is DiagonalTableau;

    /// <summary>Whether it estimates each step's error, which is then of the power <see cref="Order"/> in the step.</summary>
    public bool HasErrorEstimate => this is DiagonalTableau { Embedded: not null };

    /// <summary>Whether it is explicit in convection, and implicit only in diffusion and sources.</summary>
    public bool IsImex => this is DiagonalTableau { Explicit: not null };

    public static Tableau Of(Integrator integrator, double theta = 0.5) =>
        integrator switch
        {
            Integrator.ForwardEuler => ForwardEuler,
            Integrator.Ssprk2 => Ssprk2,
            Integrator.Ssprk3 => Ssprk3,
            Integrator.Rk4 => Rk4,
            Integrator.BackwardEuler => BackwardEuler,
            Integrator.CrankNicolson => Theta(0.5),
            Integrator.Theta => Theta(theta),
            Integrator.Esdirk => Esdirk,
            _ => Imex,
        };

    /// <summary>Some integrators' names, as a list in words.</summary>
    public static string Names(Func<Tableau, bool> which, string conjunction) =>
        Spelling.List(
            Enum.GetValues<Integrator>().Where(each => which(Of(each))).Select(each => each.Name()),
            conjunction
        );

    private static DiagonalTableau Theta(double theta)
    {
        double[][] rows =
        [
            [0],
            [1 - theta, theta],
        ];
        return theta < 0.5 ? new(1, 2 / (1 - 2 * theta), 0, rows) : new(theta == 0.5 ? 2 : 1, Any, Any, rows);
    }
}

/// <summary>A stage in Shu–Osher form: a blend of the states so far, plus <paramref name="Gain"/> steps at the latest one's rate.</summary>
/// <param name="Blend">The weights of all states but the latest, which takes the rest.</param>
/// <param name="Gain">The weight of the rate.</param>
internal sealed record ExplicitStage(double[] Blend, double Gain)
{
    /// <summary>The same combination of any quantity that is carried along with the state.</summary>
    public double Combine(ReadOnlySpan<double> earlier, double increment)
    {
        double latest = earlier[Blend.Length],
            sum = latest + Gain * increment;
        for (int j = 0; j < Blend.Length; j++)
            sum += Blend[j] * (earlier[j] - latest);
        return sum;
    }
}

internal sealed record ExplicitTableau(int Order, double RealLimit, double ImaginaryLimit, ExplicitStage[] Stages)
    : Tableau(Order, RealLimit, ImaginaryLimit);

/// <summary>A diagonally implicit Butcher tableau whose last row is also its weights; perhaps with an explicit partner.</summary>
internal sealed record DiagonalTableau(
    int Order,
    double RealLimit,
    double ImaginaryLimit,
    double[][] Implicit,
    double[]? Embedded = null,
    double[][]? Explicit = null
) : Tableau(Order, RealLimit, ImaginaryLimit);
