namespace Shockline.Tests;

public class StabilityTests
{
    [Theory]
    [InlineData("tg2", 0.57735)]
    [InlineData("tg2,lumped", 1)]
    [InlineData("tg3", 1)]
    [InlineData("tg3,lumped", 1.73205)]
    [InlineData("upwind", 1)]
    [InlineData("upwind,rk4", 1.39265)]
    [InlineData("lax-friedrichs", 1)]
    [InlineData("lax-wendroff", 1)]
    [InlineData("maccormack", 1)]
    [InlineData("central,ssprk3", 1.73205)]
    [InlineData("central,rk4", 2.82843)]
    [InlineData("galerkin,ssprk3", 1)]
    [InlineData("muscl-hancock", 1)]
    public void The_measured_limit_is_the_known_one_and_the_one_that_warnings_use(string method, double limit)
    {
        Assert.Equal(limit, Stability.CourantLimit(Named(method)), Stability.IsLinear(Named(method)) ? 1e-3 : 0.02);
        Method complete = MethodRules.Complete(Named(method), Periodic(Equation.Advection(1), 10, 1, 0));
        Assert.Equal(limit, complete.Entry.Limits(complete).Courant, 1e-3);
    }

    // A limited scheme's limit is that of its linear form. Limiting can keep a step a little past it bounded, but not far.
    [Theory]
    [InlineData("muscl", 1)]
    [InlineData("muscl,minmod", 1)]
    [InlineData("muscl,superbee", 1)]
    [InlineData("muscl,ssprk3", 1.256)]
    [InlineData("muscl,rk4", 1.393)]
    [InlineData("muscl,forward-euler", 0.5)]
    public void A_limited_scheme_is_stable_up_to_the_limit_that_warnings_use_and_not_far_past_it(
        string method,
        double limit
    )
    {
        Method complete = MethodRules.Complete(Named(method), Periodic(Equation.Advection(1), 10, 1, 0));
        Assert.Equal(limit, complete.Entry.Limits(complete).Courant, 1e-3);
        Assert.InRange(Stability.CourantLimit(Named(method)), limit - 0.02, 1.1 * limit);
    }

    // Past the limit of its ideal weights, WENO keeps the unstable waves bounded, but they spoil a smooth solution.
    [Theory]
    [InlineData("weno5", 1.43)]
    [InlineData("weno5,rk4", 1.73)]
    public void Weno_carries_a_smooth_wave_up_to_the_limit_that_warnings_use_and_not_past_it(
        string method,
        double limit
    )
    {
        const int Cells = 200;
        Problem wave = Periodic(Equation.Advection(1), Cells, 5, "sin(2*pi*x)");
        double[] start = wave.WithStep(0.5 / Cells).Solve(method).Frames[0].Values[0].ToArray();
        double Error(double courant) => Distance(start, wave.WithStep(courant / Cells).Solve(method).Last());

        Method complete = MethodRules.Complete(Named(method), wave);
        Assert.Equal(limit, complete.Entry.Limits(complete).Courant, 1e-3);
        Assert.InRange(Error(limit), 0, 2e-4);
        Assert.InRange(Error(1.1 * limit), 2e-3, 1);
        Assert.InRange(Stability.CourantLimit(Named(method)), limit, 1.3 * limit);
    }

    [Theory]
    [InlineData("galerkin,crank-nicolson")]
    [InlineData("central,crank-nicolson")]
    [InlineData("beam-warming")]
    public void The_trapezoidal_rule_has_no_limit_and_no_dissipation(string method)
    {
        Assert.Equal(double.PositiveInfinity, Stability.CourantLimit(Named(method)));
        Assert.All(Stability.Modes(Named(method), 7), mode => Assert.Equal(1, mode.Amplitude, 1e-12));
    }

    [Theory]
    [InlineData("beam-warming,damping=0.125", double.PositiveInfinity)]
    [InlineData("beam-warming,damping=0.126", 0)]
    [InlineData("central,forward-euler", 0)]
    [InlineData("galerkin,theta,theta=0.4", 0)]
    public void Some_methods_are_stable_at_every_step_or_at_none(string method, double limit) =>
        Assert.Equal(limit, Stability.CourantLimit(Named(method)));

    [Fact]
    public void Viscosity_makes_forward_Euler_stable_up_to_the_root_of_twice_the_diffusion_number() =>
        Assert.Equal(Math.Sqrt(0.4), Stability.CourantLimit(Named("central,forward-euler"), 0.2), 1e-3);

    [Fact]
    public void Lax_Wendroff_has_its_textbook_amplitude_and_phase() =>
        Assert.All(Stability.Modes(Named("lax-wendroff"), 0.6).SkipLast(1), mode =>
        {
            var gain = new System.Numerics.Complex(
                1 - 0.36 * (1 - Math.Cos(mode.Wavenumber)),
                -0.6 * Math.Sin(mode.Wavenumber)
            );
            Assert.Equal(gain.Magnitude, mode.Amplitude, 1e-13);
            Assert.Equal(-gain.Phase / (0.6 * mode.Wavenumber), mode.PhaseSpeed, 1e-12);
        });

    [Fact]
    public void A_step_that_draws_no_warning_is_stable() => ForSeeds(150, random =>
        {
            string[] schemes = ["upwind", "central", "galerkin", "galerkin,lumped"],
                integrators = ["forward-euler", "ssprk2", "ssprk3", "rk4", "theta,theta=0.3"];
            Method method = MethodRules.Complete(
                Named(random.Next(6) == 0 ? "maccormack" : $"{schemes[random.Next(4)]},{integrators[random.Next(5)]}"),
                Periodic(Equation.Advection(1), 10, 1, 0)
            );
            StepLimits limits = method.Entry.Limits(method);
            double courant = random.Next(0.05, limits.Courant),
                diffusion = random.Next(0, limits.Diffusion);
            if (limits.Objection(new SpectralBounds(courant, diffusion, 0), 1, 1) is null)
                Assert.True(
                    Stability.Modes(method, courant, diffusion).Max(mode => mode.Amplitude) <= 1 + 1e-9,
                    $"{method} at {courant}, {diffusion}"
                );
        });
}
