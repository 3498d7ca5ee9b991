namespace Shockline;

/// <summary>Differentiates traced formulas by one column's value at one index, also through kept quantities.</summary>
internal sealed class StencilDerivative(Column column)
{
    private readonly Dictionary<int, Differentiator> _byIndex = [];
    private readonly Dictionary<int, Dictionary<Kept, Formula>> _kept = [];

    public Formula Of(Formula formula, int index)
    {
        if (!_byIndex.TryGetValue(index, out Differentiator? differentiator))
            _byIndex[index] = differentiator = new Differentiator(leaf => Seed(leaf, index));
        return differentiator.Of(formula);
    }

    private Formula Seed(Formula leaf, int index)
    {
        if (leaf.Source is not Kept kept)
            return leaf.Source == column && leaf.Offset == index ? 1 : 0;
        int relative = index - leaf.Offset;
        if (!_kept.TryGetValue(relative, out var slopes))
            _kept[relative] = slopes = [];
        if (!slopes.TryGetValue(kept, out Formula? slope))
            slopes[kept] = slope = Kept.Of(Of(kept.Body, relative));
        return Kept.Shift(slope, leaf.Offset);
    }
}
