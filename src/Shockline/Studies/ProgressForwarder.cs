namespace Shockline;

/// <summary>Passes progress on at once; Progress&lt;T&gt; would post it to another thread.</summary>
internal sealed class ProgressForwarder(Action<double> report) : IProgress<double>
{
    /// <summary>Options for one run of a study, which covers the given stretch of the study's progress.</summary>
    public static SolveOptions Part(SolveOptions options, double from, double to) =>
        options.Inner() with
        {
            Progress = options.Progress is { } whole
                ? new ProgressForwarder(share => whole.Report(from + share * (to - from)))
                : null,
        };

    public void Report(double value) => report(value);
}
