namespace Shockline;

/// <summary>A quantity along the grid, by index.</summary>
internal delegate Vec Stencil(int i);

/// <summary>The rows that a program runs over.</summary>
/// <param name="Count">The number of cells or nodes.</param>
/// <param name="Periodic">Whether the ends join.</param>
/// <param name="SpecialEnds">Whether the first and last row hold their own kind of value, as end nodes do.</param>
/// <param name="Team">The threads that share the rows.</param>
internal sealed record Layout(int Count, bool Periodic, bool SpecialEnds, Team Team);

/// <summary>
/// Where a scheme's formulas are being written. A scheme is written once, as functions of an index, and is traced
/// twice: in the interior, where index 0 stands for any row and the result becomes vector code, and at the edges,
/// where indices are real and boundary conditions apply.
/// </summary>
internal sealed class Site(Layout layout, bool isEdge)
{
    public bool IsEdge => isEdge;

    public int Count => layout.Count;

    /// <summary>Computes each index once, without storing it in memory.</summary>
    public static Func<int, T> Remember<T>(Func<int, T> compute)
    {
        var known = new Dictionary<int, T>();
        return i => known.TryGetValue(i, out T? value) ? value : known[i] = compute(i);
    }

    public bool IsOutside(int i) => isEdge && (i < 0 || i >= Count);

    /// <summary>A column's value. Past an edge it is that of the nearest row, until a boundary condition says otherwise.</summary>
    public Formula Read(Column column, int i) => Formula.Leaf(column, isEdge ? Math.Clamp(i, 0, Count - 1) : i);

    public Stencil Read(Field field) => i => Vec.Of(field.Variables, v => Read(field.Columns[v], i));

    /// <summary>Computes a quantity once for each row and shares it between neighbours, in a pass of its own.</summary>
    public Stencil Keep(Stencil quantity)
    {
        if (isEdge)
            return Remember(quantity.Invoke).Invoke;
        Vec kept = quantity(0).Map(Kept.Of);
        return i => kept.Map(part => Kept.Shift(part, i));
    }
}

/// <summary>A quantity that one pass stores for the next to read at several offsets.</summary>
internal sealed class Kept
{
    private Kept(Formula body) => Body = body;

    public Formula Body { get; }

    public static Formula Of(Formula body) =>
        body.Op is Op.Constant or Op.Leaf ? body : Formula.Leaf(new Kept(Formula.Number(body)));

    /// <summary>Moves a result of <see cref="Of"/> along the grid.</summary>
    public static Formula Shift(Formula kept, int by) =>
        kept.Source is Kept or Column ? Formula.Leaf(kept.Source, kept.Offset + by) : kept;
}
