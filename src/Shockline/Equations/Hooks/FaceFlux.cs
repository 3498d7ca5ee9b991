namespace Shockline;

/// <summary>What a face does to the cells on its two sides.</summary>
/// <param name="Through">The flux toward +x, which one cell loses and the other gains.</param>
/// <param name="OnLeft">What a <see cref="IBalancedSource"/> adds for the cell on the left alone, times its width.</param>
/// <param name="OnRight">The same for the cell on the right.</param>
internal sealed record FaceFlux(Vec Through, Vec OnLeft, Vec OnRight)
{
    public FaceFlux(Vec through)
        : this(through, Vec.Zeros(through.Count), Vec.Zeros(through.Count)) { }

    public static FaceFlux If(Formula condition, FaceFlux then, FaceFlux otherwise) =>
        new(
            Vec.If(condition, then.Through, otherwise.Through),
            Vec.If(condition, then.OnLeft, otherwise.OnLeft),
            Vec.If(condition, then.OnRight, otherwise.OnRight)
        );
}
