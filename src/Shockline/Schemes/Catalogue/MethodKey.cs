namespace Shockline;

/// <summary>
/// A setting of a <see cref="Method"/>, with all that is known about it. The binder, the schema, the defaults and the
/// checks follow from this.
/// </summary>
/// <param name="Name">Its key under [method].</param>
/// <param name="Help">What it means.</param>
/// <param name="Type">An enum, int or double.</param>
/// <param name="Get">Reads it; null if it is not set.</param>
/// <param name="Set">Gives a method with it set.</param>
internal sealed record MethodKey(
    string Name,
    string Help,
    Type Type,
    Func<Method, object?> Get,
    Func<Method, object?, Method> Set
)
{
    /// <summary>What it is when left out; null if that is decided later, or it must be given.</summary>
    public Func<Problem, object>? Default { get; init; }

    /// <summary>The numbers that it may be, and the same in words.</summary>
    public (Func<double, bool> Holds, string Words)? Range { get; init; }

    /// <summary>When a method uses it, and the same in words; null if every scheme that lists it does.</summary>
    public (Func<Method, Problem, bool> Holds, Func<string> Words)? Use { get; init; }

    /// <summary>Whether setting it asks for an implicit integrator.</summary>
    public bool IsForImplicit { get; init; }

    /// <summary>Whether its value says what it is without its name, as "weno5" does.</summary>
    public bool IsSelfEvident { get; init; }

    public static MethodKey Of<T>(string name, string help, Func<Method, T?> get, Func<Method, T?, Method> set)
        where T : struct =>
        new(name, help, typeof(T), method => get(method), (method, value) => set(method, (T?)value));
}
