namespace Shockline;

/// <summary>One thing that is wrong with a problem or a method.</summary>
/// <param name="Key">The setting at fault, named as in a case file: <c>equation.viscosity</c>.</param>
/// <param name="Message">What is wrong and how to mend it.</param>
public sealed record Fault(string Key, string Message);

/// <summary>A problem or method was refused before any step was taken.</summary>
public sealed class InvalidProblemException : ArgumentException
{
    internal InvalidProblemException(params IReadOnlyList<Fault> faults)
        : base(string.Join(Environment.NewLine, faults.Select(fault => $"{fault.Key}: {fault.Message}"))) =>
        Faults = faults;

    internal InvalidProblemException(string key, string message)
        : this(new Fault(key, message)) { }

    /// <summary>Everything that was found wrong.</summary>
    public IReadOnlyList<Fault> Faults { get; }

    internal static void ThrowIfAny(IEnumerable<Fault> faults)
    {
        if (faults.ToList() is { Count: > 0 } found)
            throw new InvalidProblemException(found);
    }
}
