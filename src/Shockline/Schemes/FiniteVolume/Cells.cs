namespace Shockline;

/// <summary>The cell averages at one site and time, conserved and primitive.</summary>
internal sealed record Cells(FiniteVolumeScheme Scheme, Site Site, Stencil Conserved, Stencil Primitive, Formula Time)
{
    // A shock is a few cells wide, and the cells on its flanks decide which shock it becomes.
    private const int ShockRadius = 3;

    public Equation Equation => Scheme.Equation;

    public Formula Width(int i) => Scheme.Mesh.Width(Site, i);

    public Formula Volume(int i) => Scheme.Mesh.Volume(Site, i);

    public Formula Distance(int face) => Scheme.Mesh.Distance(Site, face);

    public Place At(int i, double shift = 0) => Scheme.At(Site, i, Time, shift);

    public Vec[] Around(int i, int radius) =>
        [.. Enumerable.Range(i - radius, 2 * radius + 1).Select(j => Primitive(j))];

    public Formula CrossesInflection(int i) => Equation.CrossesInflection(Around(i, ShockRadius), At(i));

    /// <inheritdoc cref="Equation.Leaves"/>
    public Formula Leaves(End end, Vec w) => Equation.Leaves(w, new Place(end.X, Time), end.Inward);

    /// <summary>The end on which a face lies, if any. Face i is the west face of cell i.</summary>
    public End? EndOfFace(int face)
    {
        if (!Site.IsEdge || (face != 0 && face != Site.Count))
            return null;
        return Scheme.Ends[face == 0 ? 0 : 1];
    }
}
