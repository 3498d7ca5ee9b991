namespace Shockline;

/// <summary>Finds where formulas jump or bend, from their own conditions, so that no feature is too narrow to be seen.</summary>
internal static class Corners
{
    private const int Samples = 1024;
    private const int MostUsedAsSamples = 4096;

    /// <summary>The corners strictly inside the interval, ascending. Conditions on other variables are passed over.</summary>
    public static ArraySegment<double> Find(IEnumerable<Formula> formulas, Formula variable, double from, double to)
    {
        ArraySegment<double> corners = ArraySegment<double>.Empty;
        void Add(double[] ascending) =>
            corners = SortedNumbers.Union(corners, SortedNumbers.Between(ascending, from, to));
        double[] evenly = Roots.Spaced(from, to, Samples);

        // Inner conditions come first, so the tip of abs(x - c) is a sample when abs(x - c) < w is searched.
        foreach (Formula node in Formula.Nodes(formulas))
        {
            if (node.Source is UnaryFunction function && node.Arguments[0].IsLeaf(variable))
                Add(function.Corners);
            if (Switch(node) is not { } gap || gap.Symbols.ToList() is not [var only] || !only.Equals(variable.Source))
                continue;
            Tape value = new([gap], variable),
                slope = new([Differentiator.Derivative(gap, variable)], variable);
            double[] samples =
            [
                .. evenly,
                .. corners.Take(MostUsedAsSamples),
                .. Roots.SignChanges(x => slope.At(x), evenly),
            ];
            Array.Sort(samples);
            Add(SortedNumbers.Distinct([.. Roots.SignChanges(x => value.At(x), samples)]));
        }

        return corners;
    }

    // What changes sign where the node has a corner.
    private static Formula? Switch(Formula node) =>
        node.Op switch
        {
            Op.Less or Op.LessOrEqual or Op.Equal or Op.Min or Op.Max => node.Arguments[0] - node.Arguments[1],
            Op.Abs => node.Arguments[0],
            Op.Floor => Formula.Call(Functions.Sin, Math.PI * node.Arguments[0]),
            _ => null,
        };
}
