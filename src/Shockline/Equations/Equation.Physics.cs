using static Shockline.Formula;

namespace Shockline;

/// <summary>Where and when a formula is evaluated.</summary>
internal sealed record Place(Formula X, Formula T);

/// <summary>The lowest and highest value of each variable in the data, and whether the solution must stay between them.</summary>
internal sealed record DataRange(double[] Low, double[] High, bool Confines, double BedHeight)
{
    public double LargestSize => Enumerable.Range(0, Low.Length).Max(Size);

    public double Size(int variable) => Math.Max(Math.Abs(Low[variable]), Math.Abs(High[variable]));
}

/// <summary>A state in which the equation has no solution: <paramref name="Excess"/> is then above zero.</summary>
internal sealed record Hazard(string Key, Formula Excess, string Message);

/// <summary>A change of basis for small changes of a state, to and from the strengths of waves.</summary>
internal sealed record WaveBasis(Func<Vec, Vec> Split, Func<Vec, Vec> Join)
{
    public static WaveBasis Identity { get; } = new(change => change, change => change);
}

// The pointwise physics that schemes build on. q is a conserved state and w a primitive one: the variables that users name.
public abstract partial class Equation
{
    internal int Count => Variables.Count;

    internal Formula[] Symbols { get; }

    internal Vec Sources { get; private protected set; }

    internal Vec Diffusions { get; private protected set; }

    internal IReadOnlyList<Fault> Faults { get; private set; } = [];

    internal Vec Fluxes => Flux([.. Symbols], new Place(X, T));

    /// <summary>The names of the conserved quantities.</summary>
    internal virtual IReadOnlyList<string> Conserved => Variables;

    /// <summary>Whether conserved and primitive variables differ.</summary>
    internal virtual bool Transforms => false;

    /// <summary>The numerical fluxes that apply, the default first.</summary>
    internal abstract NumericalFlux[] FaceFluxes { get; }

    /// <summary>Whether the fastest wave between two states is that of one of them.</summary>
    internal virtual bool IsConvex => true;

    /// <summary>The sign that each variable takes in a mirror, if the equation has walls.</summary>
    internal virtual Vec? Mirror => null;

    internal Vec Source(Vec w, Place at) => At(Sources, w, at);

    internal virtual Vec Diffusion(Vec w, Place at) => At(Diffusions, w, at);

    internal abstract Vec Flux(Vec w, Place at);

    /// <summary>The slowest and fastest wave speeds, with their signs.</summary>
    internal abstract (Formula Low, Formula High) Speeds(Vec w, Place at);

    /// <summary>Bounds on the speeds of the waves between two states (Davis 1988).</summary>
    internal virtual (Formula Low, Formula High) Speeds(Vec left, Vec right, Place at)
    {
        var (a, b) = (Speeds(left, at), Speeds(right, at));
        return (Min(a.Low, b.Low), Max(a.High, b.High));
    }

    internal virtual Formula Fastest(Vec w, Place at) => Magnitude(Speeds(w, at));

    internal static Formula Magnitude((Formula Low, Formula High) speeds) =>
        ReferenceEquals(speeds.Low, speeds.High) ? Abs(speeds.High) : Max(-speeds.Low, speeds.High);

    internal virtual Vec ToPrimitive(Vec q) => q;

    internal virtual Vec ToConserved(Vec w) => w;

    internal virtual Vec FaceFlux(NumericalFlux kind, Vec left, Vec right, Place at) =>
        kind == NumericalFlux.Rusanov ? RiemannFluxes.Rusanov(this, left, right, at) : RiemannFluxes.Hll(this, left, right, at);

    /// <summary>What convection takes from w in unit time, times the cell width, where w changes by twice <paramref name="half"/> across the cell.</summary>
    internal virtual Vec Convection(Vec w, Vec half, Place at, double width) =>
        Flux(w + half, at with { X = at.X + width / 2 }) - Flux(w - half, at with { X = at.X - width / 2 });

    /// <summary>The flux Jacobian at q, times <paramref name="change"/>.</summary>
    internal virtual Vec JacobianTimes(Vec q, Vec change, Place at) =>
        Differentiator.AtStart(s => Flux(ToPrimitive(q + s * change), at));

    /// <summary>The waves in small changes of the conserved variables, for reconstruction to treat apart; or else the variables themselves.</summary>
    internal virtual WaveBasis Waves(Vec w) => WaveBasis.Identity;

    /// <summary>The same waves, for small changes of the primitive variables.</summary>
    internal virtual WaveBasis PrimitiveWaves(Vec w) => WaveBasis.Identity;

    /// <summary>
    /// A cell's face states with whatever their fluxes will need appended. The pass that finds the states leaves the
    /// divider idle, and the pass that finds the fluxes is bound by it.
    /// </summary>
    internal virtual (Vec West, Vec East) Annotated(Vec west, Vec east) => (west, east);

    /// <summary>Whether a state is physical.</summary>
    internal virtual Formula Admits(Vec w) => 1;

    /// <summary>Whether, among these neighbouring states, a sharp reconstruction could select a shock that is not physical.</summary>
    internal virtual Formula IsDelicate(Vec[] neighbours, Place at) => 0;

    /// <summary>Whether these neighbouring states hold an edge that would mislead a wide stencil.</summary>
    internal virtual Formula HasShore(Vec[] neighbours) => 0;

    /// <summary>Clears rounding residue from a new state.</summary>
    internal virtual Vec Settle(Vec q) => q;

    /// <summary>What must not happen at a state.</summary>
    internal virtual IEnumerable<Hazard> Hazards(Vec w, Place at) => [];

    /// <summary>This equation tuned to the size and range of a problem's data.</summary>
    internal virtual Equation For(DataRange data) => this;

    private protected Vec At(Vec formulas, Vec w, Place at) => formulas.Replace([.. Symbols, X, T], [.. w.Take(Count), at.X, at.T]);

    private protected Equation Copy() => (Equation)MemberwiseClone();
}
