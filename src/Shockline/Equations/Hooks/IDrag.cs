namespace Shockline;

/// <summary>
/// A loss that can be stiff in places, such as friction under thin water. The equation solves for it cell by cell,
/// so it never limits an explicit step.
/// </summary>
internal interface IDrag
{
    /// <summary>What messages call it.</summary>
    string Name { get; }

    /// <summary>What it takes from each conserved variable in unit time, at a primitive state.</summary>
    Vec Loss(Vec w);

    /// <summary>Its mean rate over an explicit step.</summary>
    /// <param name="free">The conserved state that the step would reach without it.</param>
    /// <param name="loss">The cell's mean <see cref="Loss"/> before the step.</param>
    /// <param name="step">The step.</param>
    Vec RateOver(Vec free, Vec loss, Formula step);

    /// <summary>A primitive state that has moved freely from <paramref name="from"/>, with the drag put in.</summary>
    Vec Slowed(Vec free, Vec from, Formula duration);
}
