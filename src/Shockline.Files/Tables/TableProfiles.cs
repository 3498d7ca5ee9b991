namespace Shockline.Files;

/// <summary>Turns a table into initial data, by interpolation that makes no new extrema.</summary>
internal static class TableProfiles
{
    /// <exception cref="InputException">The rows are out of order, or do not cover the domain.</exception>
    public static Formula[] Over(DataTable table, Domain domain, bool isPeriodic)
    {
        List<DataRow> rows = Ascending(table.Rows);
        double firstStep = rows.First(row => row.X > rows[0].X).X - rows[0].X,
            lastStep = rows[^1].X - rows.Last(row => row.X < rows[^1].X).X;
        double before = rows[0].X - domain.From,
            after = domain.To - rows[^1].X,
            rounding = 1e-5 * domain.Length;
        bool isCentred = Math.Abs(before - firstStep / 2) <= 0.01 * firstStep && Math.Abs(after - lastStep / 2) <= 0.01 * lastStep;
        if (isCentred && table.HasTimes && Math.Abs(rows.Count * firstStep - domain.Length) <= rounding)
            return Each(rows, values => FromAverages(values, domain));
        if (
            isPeriodic
            && before > -rounding
            && after > -rounding
            && before + after > rounding
            && before + after <= 1.01 * Math.Max(firstStep, lastStep)
        )
        {
            rows = [rows[^1] with { X = rows[^1].X - domain.Length }, .. rows, rows[0] with { X = rows[0].X + domain.Length }];
        }
        else if (!isCentred && Math.Max(before, after) > rounding)
        {
            DataRow row = before > rounding ? rows[0] : rows[^1];
            throw new InputException(
                row.Where,
                $"the data {(before > rounding ? "start" : "end")} at x = {row.X.Text()} in row {row.Where.Line}, and do not cover the domain "
                    + $"[{domain.From.Text()}, {domain.To.Text()}]. Add rows, or shorten the domain."
            );
        }

        double[] x = [.. rows.Select(row => row.X)];
        return Each(rows, values => Formula.FromFunction(at => Interpolate(x, values, at), x));
    }

    /// <summary>Linear between the points, flat beyond them, and at a jump the value on its right.</summary>
    public static double Interpolate(double[] x, double[] values, double at)
    {
        int k = Array.BinarySearch(x, at);
        if (k >= 0)
            return values[k + 1 < x.Length && x[k + 1] == at ? k + 1 : k];
        k = ~k;
        return k == 0 ? values[0]
            : k == x.Length ? values[^1]
            : values[k - 1] + (at - x[k - 1]) / (x[k] - x[k - 1]) * (values[k] - values[k - 1]);
    }

    private static Formula[] Each(List<DataRow> rows, Func<double[], Formula> profile) =>
        [.. Enumerable.Range(0, rows[0].Values.Length).Select(v => profile([.. rows.Select(row => row.Values[v])]))];

    // Shockline's own cells are averages. Limited slopes give them back unchanged on the same grid, so a run can go on from them.
    private static Formula FromAverages(double[] means, Domain domain) =>
        Formula.FromFunction(
            x =>
            {
                double index = (x - domain.From) / domain.Length * means.Length;
                int i = Math.Clamp((int)index, 0, means.Length - 1);
                double behind = means[i] - means[Math.Max(i - 1, 0)],
                    ahead = means[Math.Min(i + 1, means.Length - 1)] - means[i];
                return means[i] + (index - i - 0.5) * (behind * ahead > 0 ? double.MinMagnitude(behind, ahead) : 0);
            },
            Roots.Spaced(domain.From, domain.To, means.Length)
        );

    private static List<DataRow> Ascending(IReadOnlyList<DataRow> given)
    {
        var rows = new List<DataRow>();
        int direction = given.Zip(given.Skip(1), (a, b) => Math.Sign(b.X - a.X)).Sum() >= 0 ? 1 : -1;
        foreach (
            DataRow row in given.Where(row => rows.Count == 0 || row.X != rows[^1].X || !row.Values.SequenceEqual(rows[^1].Values))
        )
        {
            if (rows.Count > 0 && direction * (row.X - rows[^1].X) < 0)
                throw new InputException(
                    row.Where,
                    $"in row {row.Where.Line}, x = {row.X.Text()} is out of order after {rows[^1].X.Text()}. Sort the rows by x."
                );
            if (rows.Count > 1 && row.X == rows[^2].X)
                throw new InputException(
                    row.Where,
                    $"row {row.Where.Line} is the third at x = {row.X.Text()}. A jump takes two rows; remove the others."
                );
            rows.Add(row);
        }

        if (direction < 0)
            rows.Reverse();
        return rows[0].X < rows[^1].X && double.IsFinite(rows[^1].X - rows[0].X)
            ? rows
            : throw new InputException(
                rows[^1].Where,
                $"the data end in row {rows[^1].Where.Line}, and do not cover the domain. Give rows from one end to the other."
            );
    }
}
