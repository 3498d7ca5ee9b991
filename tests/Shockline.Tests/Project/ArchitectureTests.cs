using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Shockline.Tests;

public class ArchitectureTests
{
    private static readonly string[] Layers =
    [
        "Formulas",
        "Kernels",
        "Algebra",
        "Equations",
        "Problems",
        "Integrators",
        "Schemes",
        "Exact",
        "Solving",
        "Studies",
    ];
    private static readonly string Library = Path.Combine(Sandbox.Repository, "src", "Shockline");
    private static readonly ModuleDefinition Module = ModuleDefinition.ReadModule(typeof(Solver).Assembly.Location);

    private static readonly Dictionary<string, int> LayerOf = Layers
        .Index()
        .SelectMany(layer =>
            Directory
                .GetFiles(Path.Combine(Library, layer.Item), "*.cs", SearchOption.AllDirectories)
                .SelectMany(file =>
                    Regex.Matches(
                        File.ReadAllText(file),
                        @"^(?:public|internal) [\w ]*?(?:class|struct|record|enum|interface|delegate \w+) (?!struct)(\w+)",
                        RegexOptions.Multiline
                    )
                )
                .Select(match => (match.Groups[1].Value, layer.Index))
        )
        .Distinct()
        .ToDictionary();

    [Fact]
    public void A_folder_uses_only_those_before_it()
    {
        Assert.Equal(
            Layers.Order(),
            Directory.GetDirectories(Library).Select(Path.GetFileName).Except(["bin", "obj"]).Order()
        );
        var uses = Module
            .Types.Where(type => type.Namespace == "Shockline")
            .SelectMany(type => Uses(type).Select(used => (From: type.Name, To: used)))
            .Where(use => LayerOf.ContainsKey(use.To))
            .ToList();
        Assert.Contains(("Simulation", "ProblemAnalysis"), uses);
        Assert.DoesNotContain(uses, use => LayerOf[use.To] > LayerOf[use.From]);
        Assert.DoesNotContain(uses, use =>
            Layers[LayerOf[use.From]] == "Integrators" && Layers[LayerOf[use.To]] is "Equations" or "Problems"
        );
    }

    [Fact]
    public void The_library_touches_no_file_and_no_console() =>
        Assert.DoesNotContain(Module.GetTypeReferences(), type =>
            type.Namespace.StartsWith("System.IO", StringComparison.Ordinal) || type.Name == "Console"
        );

    private static IEnumerable<string> Uses(TypeDefinition type) =>
        type
            .Fields.Select(field => field.FieldType)
            .Append(type.BaseType)
            .Concat(
                type.Methods.SelectMany(method =>
                    method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType)
                )
            )
            .Concat(
                type.Methods.Where(method => method.HasBody)
                    .SelectMany(method => method.Body.Instructions)
                    .Select(line => line.Operand as TypeReference ?? (line.Operand as MemberReference)?.DeclaringType)
            )
            .Where(used => used is not null)
            .SelectMany(used => Regex.Matches(used.FullName, @"Shockline\.(\w+)"))
            .Select(match => match.Groups[1].Value)
            .Concat(type.NestedTypes.SelectMany(Uses))
            .Distinct();
}
