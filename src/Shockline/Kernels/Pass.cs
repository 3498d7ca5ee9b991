namespace Shockline;

/// <summary>A compiled loop over rows <paramref name="from"/> to <paramref name="to"/>, rounded up to whole vectors.</summary>
internal unsafe delegate void Kernel(double** arrays, double* uniforms, nint from, nint to, double* reductions);

/// <summary>One loop of a program: its kernel, and what the kernel's numbered arrays and uniforms stand for.</summary>
internal sealed class Pass
{
    // Longer columns do not stay in a core's own cache from one step to the next.
    private const int CachedRows = 1 << 16;

    private readonly int[] _runtimeScalars;

    public Pass(IReadOnlyList<object> targets, Row row, int before = 0, int after = 0)
    {
        Listing = new Listing(row.All);
        Stores = targets.Count;
        Maxima = row.Maxima.Count;
        Sums = row.Sums.Count;
        (Before, After) = (before, after);
        Arrays =
        [
            .. targets,
            .. Listing
                .Lines.Select(line => line.Source)
                .Where(source => source is Column or Kept)
                .Distinct()
                .Cast<object>(),
        ];
        Uniforms = [.. Listing.Lines.Where(IsUniform)];
        UniformValues = new Column(Uniforms.Length);
        for (int k = 0; k < Uniforms.Length; k++)
            UniformValues.Values[k] = Uniforms[k].Value;
        _runtimeScalars = [.. Enumerable.Range(0, Uniforms.Length).Where(k => Uniforms[k].Source is RuntimeScalar)];
        Functions = [.. Listing.Lines.Select(line => line.Source).OfType<UnaryFunction>().Distinct()];
        Streamed = [.. Enumerable.Range(0, Arrays.Length).Where(k => Arrays[k] is Column { Length: > CachedRows })];
        RequireWithinPadding();
        Kernel = KernelEmitter.Compile(this);
    }

    public Listing Listing { get; }

    public int Stores { get; }

    public int Maxima { get; }

    public int Sums { get; }

    /// <summary>How many rows before and after a block later passes need from this one.</summary>
    public int Before { get; }

    public int After { get; }

    /// <summary>Columns and kept quantities: first those written, then those read.</summary>
    public object[] Arrays { get; }

    /// <summary>Constants and runtime scalars. Neither is compiled in, so problems that differ in numbers share their kernels.</summary>
    public Instruction[] Uniforms { get; }

    public Column UniformValues { get; }

    public UnaryFunction[] Functions { get; }

    /// <summary>The arrays that are fetched a block ahead. The processor's own prefetcher loses track between passes.</summary>
    public int[] Streamed { get; }

    public Kernel Kernel { get; }

    public static bool IsUniform(Instruction line) => line.Op == Op.Constant || line.Source is RuntimeScalar;

    public void ReadRuntimeScalars()
    {
        foreach (int k in _runtimeScalars)
            UniformValues.Values[k] = ((RuntimeScalar)Uniforms[k].Source!).Value;
    }

    /// <summary>Orders a row's kept quantities into as few passes as their dependencies allow, and ends with the row itself.</summary>
    public static Pass[] Schedule(Row row, Column[] outputs)
    {
        var plans = new Dictionary<Kept, Plan>();
        var order = new List<Plan>();
        order.Add(Visit(null, row.All));
        for (int k = order.Count - 1; k >= 0; k--)
        {
            foreach (Formula read in order[k].Reads)
            {
                Plan input = plans[(Kept)read.Source!];
                input.Before = Math.Max(input.Before, order[k].Before - read.Offset);
                input.After = Math.Max(input.After, order[k].After + read.Offset);
            }
        }

        IEnumerable<Plan[]> levels = order
            .SkipLast(1)
            .GroupBy(plan => plan.Level)
            .OrderBy(level => level.Key)
            .Select(level => level.ToArray());
        return [.. levels.Select(Merge), new Pass(outputs, row)];

        static Pass Merge(Plan[] level)
        {
            Kept[] kept = Array.ConvertAll(level, plan => plan.Kept!);
            var bodies = new Row(Array.ConvertAll(kept, each => each.Body));
            return new Pass(kept, bodies, level.Max(plan => plan.Before), level.Max(plan => plan.After));
        }

        Plan Visit(Kept? kept, Formula[] formulas)
        {
            List<Formula> reads = Formula.Nodes(formulas).FindAll(node => node.Source is Kept);
            int level = 0;
            foreach (Kept input in reads.Select(read => (Kept)read.Source!))
            {
                if (!plans.ContainsKey(input))
                    order.Add(plans[input] = Visit(input, [input.Body]));
                level = Math.Max(level, plans[input].Level + 1);
            }

            return new Plan(kept, reads, level);
        }
    }

    // Kernels use no bounds checks. The widest vector is assumed, so a scheme that passes here is safe on any machine.
    private void RequireWithinPadding()
    {
        const int Width = Column.WidestVector;
        int[] offsets = [0, .. Listing.Lines.Where(line => line.Source is Column or Kept).Select(line => line.Offset)];
        int behind = (Before + Width - 1) / Width * Width - offsets.Min(),
            ahead = After + Width - 1 + offsets.Max();
        if (Math.Max(behind, ahead) > Column.Padding)
        {
            throw new InvalidOperationException(
                $"A kernel reaches {behind} rows before its block and {ahead} after it, past the {Column.Padding} "
                    + "of Column.Padding. Widen that, or narrow the stencil."
            );
        }
    }

    private sealed record Plan(Kept? Kept, List<Formula> Reads, int Level)
    {
        public int Before { get; set; }

        public int After { get; set; }
    }
}
