using System.Text;

namespace Shockline.Files;

/// <summary>Walks through a table's lines, with one buffer for them all.</summary>
internal sealed class TableLines(ReadOnlyMemory<byte> text, string fileName)
{
    private char[] _letters = new char[256];
    private int _next,
        _length;

    /// <summary>The line's number, from 1.</summary>
    public int Number { get; private set; }

    public ReadOnlySpan<char> Current => _letters.AsSpan(0, _length);

    public Location Where => new(fileName, Number, 1, Current.ToString());

    public bool MoveNext()
    {
        if (_next > text.Length)
            return false;
        ReadOnlySpan<byte> line = text.Span[_next..];
        if (line.IndexOf((byte)'\n') is >= 0 and var end)
            line = line[..end];
        if (line.Length > _letters.Length)
            _letters = new char[Math.Max(line.Length, 2 * _letters.Length)];
        _length = Encoding.UTF8.GetChars(line, _letters);
        _next += line.Length + 1;
        Number++;
        return true;
    }

    /// <summary>The lines that are left.</summary>
    public IEnumerable<Location> Rest()
    {
        while (MoveNext())
            yield return Where;
    }
}
