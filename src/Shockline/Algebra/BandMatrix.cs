using System.Runtime.CompilerServices;

namespace Shockline;

/// <summary>A band matrix, factored by Gaussian elimination with partial pivoting, and then solved for any right sides.</summary>
internal sealed class BandMatrix
{
    private readonly double[] _entries;

    // For each step of the elimination, how far below the diagonal its pivot was found.
    private readonly ushort[] _exchanges;
    private readonly int _size,
        _band,
        _stride;

    /// <param name="size">The number of rows.</param>
    /// <param name="band">How far from the diagonal entries lie.</param>
    public BandMatrix(int size, int band)
    {
        _size = size;
        _band = Math.Min(band, size - 1);

        // Row exchanges widen the upper part by another band.
        _stride = 3 * _band + 1;
        _entries = new double[checked(size * _stride)];
        _exchanges = new ushort[size];
    }

    public ref double this[int row, int column] => ref _entries[row * _stride + column - row + _band];

    /// <summary>
    /// Renumbers a ring as first, last, second, last but one and so on. A cyclic matrix then is a band matrix
    /// of twice the band, and pivoting needs no special case for its corners.
    /// </summary>
    public static int Fold(int index, int count) => 2 * index < count ? 2 * index : 2 * (count - 1 - index) + 1;

    public void Clear() => Array.Clear(_entries);

    /// <summary>Replaces the entries by their factors: multipliers, the pivots' inverses, and the upper part.</summary>
    /// <param name="right">
    /// A right side to eliminate on the way, which then needs only <see cref="SubstituteBack"/>. That hides its cost
    /// behind the divisions.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Factor(double[]? right = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right?.Length ?? _size, _size);
        fixed (double* entries = _entries)
        fixed (double* x = right)
        {
            // In this storage, the entry below any other is one stride less one further on.
            int down = _stride - 1,
                reach = 0;
            for (int k = 0; k < _size; k++)
            {
                double* pivot = entries + (long)k * _stride + _band;
                int below = Math.Min(_band, _size - 1 - k),
                    best = 0;
                for (int r = 1; r <= below; r++)
                    best = Math.Abs(pivot[r * down]) > Math.Abs(pivot[best * down]) ? r : best;
                reach = Math.Min(Math.Max(reach - 1, _band + best), _size - 1 - k);
                _exchanges[k] = (ushort)best;
                for (int c = 0; best != 0 && c <= reach; c++)
                    (pivot[c], pivot[best * down + c]) = (pivot[best * down + c], pivot[c]);
                if (best != 0 && x is not null)
                    (x[k], x[k + best]) = (x[k + best], x[k]);

                pivot[0] = 1 / pivot[0];
                for (int r = 1; r <= below; r++)
                {
                    double* row = pivot + r * down;
                    double multiplier = row[0] = Denormals.Flush(row[0] * pivot[0]);
                    if (multiplier == 0)
                        continue;
                    for (int c = 1; c <= reach; c++)
                        row[c] -= multiplier * pivot[c];
                    if (x is not null)
                        x[k + r] = Denormals.Flush(x[k + r] - multiplier * x[k]);
                }
            }
        }
    }

    /// <summary>Turns a right side into the solution, after <see cref="Factor"/>. A singular matrix leaves values that are not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Solve(double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, _size);
        fixed (double* entries = _entries)
        fixed (double* x = values)
        {
            int down = _stride - 1;
            for (int k = 0; k < _size; k++)
            {
                double* pivot = entries + (long)k * _stride + _band;
                int exchanged = k + _exchanges[k];
                (x[k], x[exchanged]) = (x[exchanged], x[k]);
                for (int r = Math.Min(_band, _size - 1 - k); r > 0; r--)
                {
                    if (pivot[r * down] != 0)
                        x[k + r] = Denormals.Flush(x[k + r] - pivot[r * down] * x[k]);
                }
            }
        }

        SubstituteBack(values);
    }

    /// <summary>Turns a right side that has been eliminated into the solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void SubstituteBack(double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, _size);
        fixed (double* entries = _entries)
        fixed (double* x = values)
        {
            for (int k = _size - 1; k >= 0; k--)
            {
                double* row = entries + (long)k * _stride + _band;
                double sum = x[k];
                for (int c = Math.Min(2 * _band, _size - 1 - k); c > 0; c--)
                    sum -= row[c] * x[k + c];
                x[k] = Denormals.Flush(sum * row[0]);
            }
        }
    }
}
