using static Shockline.Formula;

namespace Shockline;

/// <summary>
/// An uneven bed under shallow water, by hydrostatic reconstruction (Audusse, Bouchut, Bristeau, Klein and Perthame 2004):
/// still water stays still and depths stay non-negative, also at a shore.
/// </summary>
internal sealed class RiverBed
{
    private readonly ShallowWater _water;
    private readonly Column _heights;

    public RiverBed(ShallowWater water, Grid grid, Formula initialDepth)
    {
        _water = water;
        Formula wet = Number(initialDepth > 0);
        var averages = new Field(4, grid.Count);
        new Profile([water.Bed!, initialDepth, wet, wet * (initialDepth + water.Bed!)], grid.Domain).Average(averages);
        _heights = averages.Columns[0];

        // In a cell that the shore crosses, mean depth plus mean bed lies above the water. Its bed is lowered to match.
        for (int i = 0; i < grid.Count; i++)
        {
            if (averages[2][i] is > 0 and < 1 and var wetShare)
                averages[0][i] = Math.Min(averages[0][i], averages[3][i] / wetShare - averages[1][i]);
        }
    }

    public Stencil WithSurface(Site site, Stencil u) => i => [.. u(i), u(i)[0] + site.Read(_heights, i)];

    /// <summary>The flux of the water above the higher of two beds, followed by its pressure on either side.</summary>
    public Vec FaceFlux(Vec left, Vec right, Func<Vec, Vec, Vec> flux)
    {
        static Vec Above(Vec own, Vec other) => [Max(Zero, Min(own[0], own[2] - (other[2] - other[0]))), own[1]];
        Vec l = Above(left, right),
            r = Above(right, left);
        return [.. flux(l, r), _water.Pressure(l[0]), _water.Pressure(r[0])];
    }

    /// <summary>The bed's force on a cell, from the results of <see cref="FaceFlux"/> on its faces.</summary>
    public Formula Force(CellShape cell, Vec west, Vec east)
    {
        // The integral of depth times surface slope, for parabolas through the faces and the mean.
        Vec rise = cell.East - cell.West,
            bend = 0.5 * (cell.East + cell.West) - cell.Mean;
        return east[2] - west[3] - _water.Gravity * (cell.Mean[0] * rise[2] + rise[0] * bend[2]);
    }
}
