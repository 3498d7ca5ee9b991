using System.Runtime.CompilerServices;

namespace Shockline;

/// <summary>
/// Takes one block of rows through every pass while it is in the nearest cache. It alone knows about vector tails.
/// Each thread has its own.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class BlockRunner
{
    public const int MostRows = 512;

    private readonly Pass[] _passes;
    private readonly Column[][] _arrays;
    private readonly bool[][] _isScratch;
    private readonly Column _lanes,
        _tailLanes,
        _emptyLanes;
    private readonly double[] _overwritten;
    private readonly int _width = VectorMethods.Width;

    public BlockRunner(Pass[] passes)
    {
        _passes = passes;
        var scratch = new Dictionary<Kept, Column>();
        Column Place(object array) =>
            array is not Kept kept
                ? (Column)array
                : scratch.GetValueOrDefault(kept) ?? (scratch[kept] = new Column(MostRows));
        _arrays = Array.ConvertAll(passes, pass => Array.ConvertAll(pass.Arrays, Place));
        _isScratch = Array.ConvertAll(passes, pass => Array.ConvertAll(pass.Arrays, array => array is Kept));
        int lanes = (Last.Maxima + Last.Sums) * _width;
        (_lanes, _tailLanes, _emptyLanes) = (new Column(lanes), new Column(lanes), new Column(lanes));
        _emptyLanes.Values[..(Last.Maxima * _width)].Fill(double.NegativeInfinity);
        _emptyLanes.Values.CopyTo(_lanes.Values);
        _emptyLanes.Values.CopyTo(_tailLanes.Values);
        _overwritten = new double[Last.Stores * _width];
    }

    private Pass Last => _passes[^1];

    /// <summary>Runs rows <paramref name="from"/> up to <paramref name="to"/>. Their maxima and sums are all in <paramref name="totals"/> after <see cref="Collect"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int from, int to, Span<double> totals)
    {
        int last = _passes.Length - 1;
        for (int p = 0; p < last; p++)
            Invoke(p, from, from - (_passes[p].Before + _width - 1) / _width * _width, to + _passes[p].After, _lanes);

        int tail = (to - from) % _width;
        if (to - tail > from)
            Invoke(last, from, from, to - tail, _lanes);
        if (tail == 0)
            return;

        // The last vector runs past the block, so what it overwrites there is put back.
        Column[] outputs = _arrays[last];
        int spare = _width - tail;
        for (int k = 0; k < Last.Stores; k++)
            new Span<double>(outputs[k].Origin + to, spare).CopyTo(_overwritten.AsSpan(k * _width));
        Invoke(last, from, to - tail, to, _tailLanes);
        Drain(_tailLanes, tail, totals);
        for (int k = 0; k < Last.Stores; k++)
            _overwritten.AsSpan(k * _width, spare).CopyTo(new Span<double>(outputs[k].Origin + to, spare));
    }

    public void Collect(Span<double> totals) => Drain(_lanes, _width, totals);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Drain(Column from, int validLanes, Span<double> totals)
    {
        double* lanes = from.Origin;
        int maxima = Last.Maxima;
        for (int k = 0; k < maxima + Last.Sums; k++, lanes += _width)
        {
            double total = totals[k];
            for (int lane = 0; lane < validLanes; lane++)
                total = k < maxima ? double.MaxNative(lanes[lane], total) : total + lanes[lane];
            totals[k] = total;
        }

        _emptyLanes.Values.CopyTo(from.Values);
    }

    // Scratch columns begin at the block. Nothing here writes to the heap, where threads would contend for cache lines.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invoke(int p, int block, int from, int to, Column lanes)
    {
        Column[] arrays = _arrays[p];
        bool[] isScratch = _isScratch[p];
        double** pointers = stackalloc double*[arrays.Length];
        for (int k = 0; k < arrays.Length; k++)
            pointers[k] = arrays[k].Origin - (isScratch[k] ? block : 0);
        _passes[p].Kernel(pointers, _passes[p].UniformValues.Origin, from, to, lanes.Origin);
    }
}
