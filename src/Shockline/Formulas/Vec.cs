using System.Collections;
using System.Runtime.CompilerServices;

namespace Shockline;

/// <summary>One formula for each variable of an equation: a state, a flux or a rate.</summary>
[CollectionBuilder(typeof(Vec), nameof(Create))]
internal sealed class Vec(Formula[] parts) : IReadOnlyList<Formula>
{
    public int Count => parts.Length;

    public Formula this[int variable] => parts[variable];

    public static Vec operator +(Vec a, Vec b) => a.Zip(b, (p, q) => p + q);

    public static Vec operator -(Vec a, Vec b) => a.Zip(b, (p, q) => p - q);

    public static Vec operator *(Formula factor, Vec a) => a.Map(part => factor * part);

    public static Vec Create(ReadOnlySpan<Formula> parts) => new(parts.ToArray());

    public static Vec Of(int count, Func<int, Formula> part)
    {
        var parts = new Formula[count];
        for (int v = 0; v < count; v++)
            parts[v] = part(v);
        return new(parts);
    }

    public static Vec Sum(IEnumerable<Vec> terms) => terms.Aggregate((a, b) => a + b);

    public static Vec Zeros(int count) => Of(count, _ => Formula.Zero);

    public static Vec If(Formula condition, Vec then, Vec otherwise) =>
        then.Zip(otherwise, (a, b) => Formula.If(condition, a, b));

    public Vec Map(Func<Formula, Formula> map) => Of(Count, v => map(parts[v]));

    public Vec Zip(Vec other, Func<Formula, Formula, Formula> combine) => Of(Count, v => combine(parts[v], other[v]));

    public Vec Times(Vec other) => Zip(other, (a, b) => a * b);

    public Formula Sum() => parts.Aggregate((a, b) => a + b);

    public Formula Dot(Vec other) => Times(other).Sum();

    public Vec With(int variable, Formula value) => Of(Count, v => v == variable ? value : parts[v]);

    public Vec Replace(Formula[] from, Formula[] to) => new(Formula.Replace(parts, from, to));

    public bool Uses(params Formula[] leaves) => Array.Exists(parts, part => part.Uses(leaves));

    public bool IsZero => Array.TrueForAll(parts, part => part.IsZero);

    public IEnumerator<Formula> GetEnumerator() => ((IEnumerable<Formula>)parts).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
