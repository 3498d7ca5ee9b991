using System.Runtime.CompilerServices;

namespace Shockline;

/// <summary>One variable's values along the grid, pinned and padded so that kernels may read past either end.</summary>
internal sealed unsafe class Column : IInput
{
    /// <summary>Holds the widest stencil plus the widest vector. Each <see cref="Pass"/> checks that it stays within.</summary>
    public const int Padding = 32;

    /// <summary>The doubles in 512 bits.</summary>
    public const int WidestVector = 8;

    private const int CacheLine = 64;
    private double[] _memory;
    private double* _first;
    private int _windowStart;

    public Column(int length)
    {
        Length = length;
        _memory = GC.AllocateUninitializedArray<double>(
            length + 2 * Padding + CacheLine / sizeof(double),
            pinned: true
        );
        _first = (double*)(((nint)Unsafe.AsPointer(ref _memory[Padding]) + CacheLine - 1) & -CacheLine);
        LargePages.Request(_first, length);
        Array.Clear(_memory);
    }

    public int Length { get; }

    /// <summary>Where index 0 is, or would be.</summary>
    public double* Origin => _first - _windowStart;

    public Span<double> Values => new(_first, Length);

    public double Read(int index) => _first[index];

    /// <summary>Lets a short column stand for the part of a long one that begins at <paramref name="start"/>.</summary>
    public void Window(int start) => _windowStart = start;

    /// <summary>Fills the padding from the other end, for a periodic grid.</summary>
    public void Wrap(int depth)
    {
        for (int k = 0; k < depth; k++)
        {
            _first[Length + k] = _first[k];
            _first[-1 - k] = _first[Length - 1 - k];
        }
    }

    public void Swap(Column other)
    {
        (_memory, other._memory) = (other._memory, _memory);
        double* first = _first;
        _first = other._first;
        other._first = first;
    }
}
