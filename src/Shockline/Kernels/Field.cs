namespace Shockline;

/// <summary>A column for each variable.</summary>
internal sealed class Field
{
    public Field(int variables, int length)
    {
        Columns = new Column[variables];
        for (int v = 0; v < variables; v++)
            Columns[v] = new Column(length);
    }

    public Column[] Columns { get; }

    public int Variables => Columns.Length;

    public Span<double> this[int variable] => Columns[variable].Values;

    /// <summary>Exchanges contents without copying; programs that read either field follow.</summary>
    public void Swap(Field other)
    {
        for (int v = 0; v < Variables; v++)
            Columns[v].Swap(other.Columns[v]);
    }

    public void CopyTo(Field other)
    {
        for (int v = 0; v < Variables; v++)
            this[v].CopyTo(other[v]);
    }
}
