using static Shockline.Formula;

namespace Shockline;

/// <summary>An equation given wholly by formulas of its conserved variables.</summary>
internal abstract class TypedEquation(string kind, IReadOnlyList<string> variables, Vec flux)
    : Equation(kind, variables)
{
    // Limited schemes undershoot by rounding, and error-controlled ones by their tolerance.
    private const double Undershoot = 1e-3;

    private Vec _flux = flux;
    private Hazard[] _hazards = [];

    internal override Vec Flux(Vec w, Place at) => At(_flux, w, at);

    internal override Vec TypedTerms(Vec w, Place at) => Flux(w, at) + Diffusion(w, at) + Source(w, at);

    internal override IEnumerable<Hazard> Hazards(Vec w, Place at) =>
        _hazards.Select(hazard => hazard with { Excess = At([hazard.Excess], w, at)[0] });

    /// <summary>
    /// Formulas such as h^(5/3) have no value below zero, which a front into a dry region touches.
    /// They are continued flat there, and going clearly below zero is a failure.
    /// </summary>
    internal override Equation TunedTo(DataRange data)
    {
        var tuned = (TypedEquation)Copy();
        var terms = new Tape([.. _flux, .. Diffusions, .. Sources], [.. Symbols, X, T]);
        double[] typical = [.. data.High.Select(high => high > 0 ? high : 1), 1, 1];
        for (int v = 0; v < Count; v++)
        {
            double[] below = [.. typical];
            below[v] *= -Undershoot;
            if (data.Low[v] < 0 || Undefined(terms, below) <= Undefined(terms, typical))
                continue;
            Formula[] from = [Symbols[v]],
                to = [Max(Zero, Symbols[v])];
            tuned._flux = tuned._flux.Replace(from, to);
            tuned.Diffusions = tuned.Diffusions.Replace(from, to);
            tuned.Sources = tuned.Sources.Replace(from, to);
            string message = $"{Variables[v]} is negative, where the equation's formulas have no value";
            tuned._hazards = [.. tuned._hazards, new Hazard("equation", below[v] - Symbols[v], message)];
        }

        return tuned;
    }

    private int Undefined(Tape terms, double[] state)
    {
        terms.Run(state);
        return Enumerable.Range(0, 3 * Count).Count(k => double.IsNaN(terms[k]));
    }
}
