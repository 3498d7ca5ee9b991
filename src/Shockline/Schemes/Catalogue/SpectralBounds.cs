using System.Text.Json.Serialization;

namespace Shockline;

/// <summary>How fast a state can change. Checkpoints store these under the names given here, which must never change.</summary>
/// <param name="Speed">The largest wave speed.</param>
/// <param name="Diffusivity">The largest diffusion coefficient.</param>
/// <param name="Reaction">The largest rate of the source, or of a Robin end.</param>
internal readonly record struct SpectralBounds(
    [property: JsonPropertyName("speed")] double Speed,
    [property: JsonPropertyName("diffusivity")] double Diffusivity,
    [property: JsonPropertyName("reaction")] double Reaction
);
