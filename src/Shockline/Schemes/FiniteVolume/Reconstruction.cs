namespace Shockline;

/// <summary>A cell's primitive state on its two faces and in the mean.</summary>
internal sealed record CellShape(Vec West, Vec East, Vec Mean)
{
    public static CellShape Sloped(Vec mean, Vec half) => new(mean - half, mean + half, mean);

    public static CellShape If(Formula condition, CellShape then, CellShape otherwise) =>
        new(
            Vec.If(condition, then.West, otherwise.West),
            Vec.If(condition, then.East, otherwise.East),
            Vec.If(condition, then.Mean, otherwise.Mean)
        );

    public Vec Facing(int direction) => direction < 0 ? West : East;
}

/// <summary>The cell averages at one site and time, conserved and primitive.</summary>
internal sealed record Cells(FiniteVolumeScheme Scheme, Site Site, Stencil Conserved, Stencil Primitive, Formula Time)
{
    public Equation Equation => Scheme.Equation;

    public Place At(int i, double shift = 0) => Scheme.At(Site, i, Time, shift);

    public Vec[] Around(int i, int radius) => [.. Enumerable.Range(i - radius, 2 * radius + 1).Select(j => Primitive(j))];

    /// <summary>A shock is a few cells wide, and the cells on its flanks decide which shock it becomes.</summary>
    public Formula IsDelicate(int i) => Equation.IsDelicate(Around(i, 3), At(i));

    /// <summary>The end on which a face lies, if any. Face i is the west face of cell i.</summary>
    public End? EndOfFace(int face) =>
        !Site.IsEdge ? null
        : face == 0 ? Scheme.Ends[0]
        : face == Site.Count ? Scheme.Ends[1]
        : null;
}

/// <summary>How a finite-volume scheme sees inside its cells. It sets the order of every term.</summary>
internal abstract class Reconstruction
{
    public abstract Func<int, CellShape> Shapes(Cells cells);

    /// <summary>The diffusive flux through a face. On an end, only a Dirichlet variable's is used.</summary>
    public abstract Vec DiffusiveFlux(Cells cells, int face);

    /// <summary>The primitive state on an end, judged from inside.</summary>
    public abstract Vec Trace(Cells cells, End end);

    /// <summary>The primitive state <paramref name="shift"/> widths from a cell's centre, well enough to average a source.</summary>
    public abstract Vec Within(Cells cells, int i, double shift);

    /// <summary>Whether a source that does not depend on x still needs more than the cell's mean.</summary>
    public abstract bool IsHighOrder { get; }
}
