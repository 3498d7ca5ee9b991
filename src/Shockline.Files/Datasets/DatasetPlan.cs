using System.Text.Json.Nodes;

namespace Shockline.Files;

/// <summary>Everything about a dataset that is known before its first sample is solved.</summary>
internal sealed class DatasetPlan
{
    private static readonly string[] Reserved =
    [
        "sample",
        "status",
        "reason",
        "reason_byte",
        "checksum",
        "error_mean",
        "error_max",
        "tensor",
        "array",
        "array_offset",
        CaseAttribute.ArrayName,
        "case_byte",
    ];

    /// <param name="bound">The case.</param>
    /// <param name="start">A solution of it, perhaps without frames, which says what grid and method it has.</param>
    /// <param name="only">The one sample that it holds; null for all of the sweep.</param>
    /// <exception cref="InputException">The case cannot be stored in this layout.</exception>
    public DatasetPlan(Case bound, Solution start, int? only = null)
    {
        (Case, Start, First) = (bound, start, only ?? 0);
        Count = only is null ? bound.Sweep!.Count : 1;
        Times = bound.Problem.Time.FrameTimes();
        X = start.ReportedPositions();
        Fingerprint = ResolvedCase.Fingerprint(bound, only);
        Bench = PdeBenchLayout.Of(bound);
        string? taken = Variables.Concat(Parameters).FirstOrDefault(Reserved.Contains)
            ?? Parameters.FirstOrDefault(Variables.Union(Arrays).Contains);
        if (taken is not null)
            throw bound.Source.Locate([
                new Fault(
                    "sweep",
                    $"a dataset already uses the name '{taken}'. Give the variable or parameter another."
                ),
            ]);
    }

    public Case Case { get; }

    public Solution Start { get; }

    /// <summary>The index of the first sample.</summary>
    public int First { get; }

    public int Count { get; }

    public double[] Times { get; }

    public double[] X { get; }

    public string Fingerprint { get; }

    /// <summary>Null in Shockline's own layout.</summary>
    public PdeBenchLayout? Bench { get; }

    public IReadOnlyList<string> Variables => Case.Problem.Equation.Variables;

    /// <summary>The names that the variables have in the file.</summary>
    public IReadOnlyList<string> Arrays => Bench?.Arrays ?? Variables;

    public IReadOnlyList<string> Parameters => [.. Case.Sweep?.Names ?? []];

    public bool IsSinglePrecision => Case.IsSinglePrecision || Case.IsPdeBench;

    public bool HasErrors => Case.Accuracy is not null || Case.Sweep?.EstimateError == true;

    public int FrameBytes => X.Length * (IsSinglePrecision ? sizeof(float) : sizeof(double));

    public double Bytes =>
        Count * ((double)FrameBytes * Times.Length * Variables.Count + 2 * DatasetLayout.ReasonBytes);

    /// <summary>The case with its defaults. Where Shockline chooses the method, each sample turns to the stiff one if it needs to.</summary>
    public JsonObject Describe()
    {
        JsonObject json = ResolvedCase.Of(Case, Case.Problem, Start.Method);
        Equation equation = Case.Problem.Equation;
        Method given = Case.Accuracy is null ? Case.Method : AccuracySearch.MethodFor(Case.Method);
        if (given.IsAutomatic() && (Parameters.Count > 0 || !(equation.Diffusions.IsZero && equation.Sources.IsZero)))
            json["method_when_stiff"] = ResolvedCase.Of(
                MethodRules.Complete(MethodRules.Stiff(given, Case.Problem), new ProblemAnalysis(Case.Problem).Problem)
            );
        return json;
    }

    public IReadOnlyDictionary<string, double> ParametersOf(int row) =>
        Count == 1 ? Case.Parameters : Case.Sweep![row].Parameters;

    /// <exception cref="InvalidProblemException">The sample does not share the dataset's positions and times.</exception>
    public void RequireFit(Problem sample)
    {
        Problem first = Case.Problem;
        bool isSameGrid = first.Points is null
            ? sample.Domain == first.Domain
            : sample.Points!.SequenceEqual(first.Points);
        if (!isSameGrid || !sample.Time.FrameTimes().SequenceEqual(Times))
            throw new InvalidProblemException(
                "sweep",
                "the samples of a dataset share their x and t, and this sweep changes them. Keep the domain and the end fixed, and set time.outputs; to vary the cells, set output.points."
            );
        if (Case.IsPdeBench && !sample.Equation.Diffusions[0].Is(first.Equation.Diffusions[0].Value))
            throw new InvalidProblemException(
                "output.layout",
                "a PDEBench file has one Nu, and this sweep changes the viscosity. Make a file for each, or use the shockline layout."
            );
    }
}
