namespace Shockline.Files;

/// <summary>A row of a table. A variable that the table lacks is NaN, and so is the time if it has no such column.</summary>
internal sealed record DataRow(Location Where, double Time, double X, double[] Values);

/// <summary>Values of some or all of an equation's variables along x, perhaps at several times.</summary>
internal sealed record DataTable(IReadOnlyList<DataRow> Rows)
{
    public bool HasTimes => !double.IsNaN(Rows[0].Time);

    public bool Has(int variable) => !double.IsNaN(Rows[0].Values[variable]);

    /// <summary>The rows of the latest time.</summary>
    public DataTable Last() => HasTimes ? At(Rows.Max(row => row.Time)) : this;

    public DataTable At(double time) =>
        !HasTimes ? this
        : Rows.Where(row => Math.Abs(row.Time - time) <= 1e-9 * Math.Abs(time)).ToList() is { Count: > 0 } found ? new(found)
        : throw new InputException(
            Rows[^1].Where,
            $"the table has no rows at the end time, t = {time.Text()}. End the run at one of its times, such as {Rows[^1].Time.Text()}."
        );

    public DataTable Within(Domain domain) =>
        Rows.FirstOrDefault(row => Math.Max(domain.From - row.X, row.X - domain.To) > 1e-5 * domain.Length) is { } outside
            ? throw new InputException(
                outside.Where,
                $"in row {outside.Where.Line}, x = {outside.X.Text()} lies outside the domain [{domain.From.Text()}, {domain.To.Text()}]. Check the units, or remove the row."
            )
            : this;
}
