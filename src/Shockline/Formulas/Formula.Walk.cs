namespace Shockline;

public sealed partial class Formula
{
    /// <summary>The names of this formula's variables.</summary>
    internal IEnumerable<string> Symbols => Nodes([this]).Select(node => node.Source).OfType<string>().Distinct();

    /// <summary>
    /// Each distinct node once, arguments first. It keeps its own stack, so depth cannot overflow the thread's.
    /// Nodes that are <paramref name="known"/> are left out, with all below them.
    /// </summary>
    internal static List<Formula> Nodes(IEnumerable<Formula> roots, Func<Formula, bool>? known = null)
    {
        var order = new List<Formula>();
        var seen = new HashSet<Formula>();
        var path = new List<Formula>();
        foreach (Formula root in roots)
        {
            if (IsNew(root))
                path.Add(root);
            while (path.Count > 0)
            {
                if (FirstNew(path[^1].Arguments) is { } argument)
                {
                    path.Add(argument);
                    continue;
                }

                order.Add(path[^1]);
                path.RemoveAt(path.Count - 1);
            }
        }

        return order;

        bool IsNew(Formula node) => known?.Invoke(node) != true && seen.Add(node);

        Formula? FirstNew(Formula[] arguments)
        {
            foreach (Formula argument in arguments)
            {
                if (IsNew(argument))
                    return argument;
            }

            return null;
        }
    }

    /// <summary>The formulas with each of the leaves <paramref name="from"/> replaced by its partner in <paramref name="to"/>.</summary>
    internal static Formula[] Replace(Formula[] roots, Formula[] from, Formula[] to)
    {
        var result = new Dictionary<Formula, Formula>();
        foreach (Formula node in Nodes(roots))
        {
            if (node.Op == Op.Leaf)
            {
                int index = Array.FindIndex(from, node.IsLeaf);
                result[node] = index < 0 ? node : Number(to[index]);
                continue;
            }

            Formula[] arguments = Array.ConvertAll(node.Arguments, argument => result[argument]);
            result[node] = arguments.AsSpan().SequenceEqual(node.Arguments) ? node : node.With(arguments);
        }

        return Array.ConvertAll(roots, root => result[root]);
    }

    internal Formula Replace(Formula leaf, Formula value) => Replace([this], [leaf], [value])[0];

    internal bool Uses(params Formula[] leaves) =>
        !IsConstant && Nodes([this]).Exists(node => node.Op == Op.Leaf && Array.Exists(leaves, node.IsLeaf));
}
