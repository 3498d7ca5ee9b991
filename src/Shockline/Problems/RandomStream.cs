namespace Shockline;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood 2014), keyed by a seed, a sample and a name. Stored datasets depend on these exact
/// numbers, and System.Random does not promise the same ones in every version of .NET.
/// </summary>
internal sealed class RandomStream
{
    private ulong _state;

    public RandomStream(long seed, int sample, string name)
    {
        _state = (ulong)seed;
        _state = Next() ^ (ulong)sample;
        foreach (char letter in name)
            _state = Next() ^ letter;
        _state = Next();
    }

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform() => ((Next() >> 12) + 0.5) / (1L << 52);

    /// <summary>Both ends included.</summary>
    public long Integer(long low, long high) => low + (long)Math.BigMul(Next(), (ulong)(high - low + 1), out _);

    /// <summary>Box and Muller (1958).</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(Uniform())) * Math.Cos(2 * Math.PI * Uniform());

    private ulong Next()
    {
        ulong z = _state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
