namespace Shockline;

/// <summary>
/// A quantity that a state may carry after its variables, such as the height of a water surface. Schemes reconstruct
/// and mirror it like a variable, without knowing what it is; only its equation reads it.
/// </summary>
/// <param name="Index">Its place in a state that has it.</param>
internal sealed record AuxiliaryField(int Index)
{
    public bool IsIn(Vec state) => state.Count > Index;

    public Formula Of(Vec state) => state[Index];

    /// <summary>The state with this field set, whether it had it or not.</summary>
    public Vec With(Vec state, Formula value) => [.. state.Take(Index), value, .. state.Skip(Index + 1)];
}
