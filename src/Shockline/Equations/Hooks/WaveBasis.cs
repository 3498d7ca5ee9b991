namespace Shockline;

/// <summary>A change of basis for small changes of a state, to and from the strengths of waves.</summary>
internal sealed record WaveBasis(Func<Vec, Vec> Split, Func<Vec, Vec> Join)
{
    public static WaveBasis Identity { get; } = new(change => change, change => change);
}
