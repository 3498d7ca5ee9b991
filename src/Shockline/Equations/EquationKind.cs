namespace Shockline;

/// <summary>A setting of a built-in equation.</summary>
/// <param name="Name">Its key under [equation].</param>
/// <param name="Help">What it means.</param>
/// <param name="Default">What it is when left out; null if it must be given.</param>
/// <param name="VariesInSpace">Whether it may be a formula of x.</param>
internal sealed record EquationKey(string Name, string Help, double? Default, bool VariesInSpace = false);

/// <summary>A built-in equation as case files name it. The binder, the schema and messages all follow from this.</summary>
/// <param name="Name">Its kind.</param>
/// <param name="Keys">Its settings.</param>
/// <param name="Create">Builds it from the value of each.</param>
internal sealed record EquationKind(string Name, EquationKey[] Keys, Func<Func<EquationKey, Formula>, Equation> Create)
{
    /// <summary>The kind of an equation that the user types.</summary>
    public const string Custom = "custom";

    public static IReadOnlyList<EquationKind> BuiltIn { get; } =
    [BuiltInScalars.Advection, BuiltInScalars.Burgers, Euler.Registration, ShallowWater.Registration];
}
