using System.CommandLine;
using System.Text.Json.Nodes;

namespace Shockline.Cli;

internal sealed class StabilityCommand : ResultCommand
{
    private const string TableName = "stability.csv";
    private static readonly string[] Classics =
    [
        "upwind",
        "lax-friedrichs",
        "lax-wendroff",
        "beam-warming",
        "galerkin,crank-nicolson",
        "tg2",
        "tg3",
    ];

    private readonly Argument<string[]> _methods = new("METHOD")
    {
        Description = "A scheme and its options, joined by commas. The default is the classic schemes.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<string[]> _with,
        _set,
        _courant;
    private readonly Option<string> _diffusion;

    public StabilityCommand()
        : base(
            "stability",
            "Measure a method's amplitude and phase errors and its largest stable Courant number, on advection.",
            "stability tg2 tg2,lumped tg3",
            "stability lax-wendroff --courant 0.25 0.5 0.75 1.05",
            "stability central,forward-euler --diffusion 0.25"
        )
    {
        Arguments.Add(_methods);
        _with = Values("--with", "METHOD...", "The same as METHOD.", takesSeveral: true);
        _with.Aliases.Add("--scheme");
        _set = Values("--set", "KEY=VALUE", "An option for every method, such as mass=lumped. Repeatable.");
        _courant = Values(
            "--courant",
            "C...",
            "The Courant numbers at which to show the errors. The default is 0.5.",
            takesSeveral: true
        );
        _courant.Aliases.Add("--cfl");
        _diffusion = Value(
            "--diffusion",
            "D",
            "The diffusion number, viscosity × step / cell width². The default is 0."
        );
    }

    public override ExitCode Execute(ParseResult parsed, Terminal terminal)
    {
        Job job = Begin(parsed, terminal, "stability");
        string[] given = [.. parsed.GetValue(_methods) ?? [], .. parsed.GetValue(_with) ?? []];
        string[] shared =
        [
            .. (parsed.GetValue(_set) ?? []).Select(setting =>
                setting.Replace("method.", "", StringComparison.Ordinal)
            ),
        ];
        string[] names =
            given.Length + shared.Length == 0
                ? Classics
                : [.. given.DefaultIfEmpty("").Select(name => string.Join(',', shared.Prepend(name)).TrimStart(','))];
        double[] courants =
        [
            .. (parsed.GetValue(_courant) is { Length: > 0 } typed ? typed : ["0.5"]).Select(text =>
                Read(_courant.Name, text, (binding, entry) => binding.Real(entry) ?? 0)
            ),
        ];
        double diffusion = Read(_diffusion.Name, parsed.GetValue(_diffusion), (binding, entry) =>
            binding.Real(entry) ?? 0
        );

        var limits = new TextTable(
            "method",
            "largest_stable_courant",
            "courant",
            "largest_amplitude",
            "amplitude_at_4_cells",
            "phase_speed_at_4_cells"
        );
        var modes = new TextTable("method", "courant", "wavenumber", "amplitude", "phase_speed");
        var responses = new List<(string, IReadOnlyList<ModeResponse>)>();
        var json = new JsonArray();
        foreach (string name in names)
        {
            terminal.Interruption.ThrowIfCancellationRequested();
            var (limit, measured) = Measure(name, courants, diffusion);
            foreach (var (courant, response) in courants.Zip(measured))
            {
                ModeResponse quarter = response[response.Count / 2 - 1];
                limits.Add(
                    name,
                    double.IsInfinity(limit) ? "no limit"
                        : limit == 0 ? "none"
                        : limit.Text(4),
                    courant,
                    response.Max(mode => mode.Amplitude),
                    quarter.Amplitude,
                    quarter.PhaseSpeed
                );
                response
                    .ToList()
                    .ForEach(mode => modes.Add(name, courant, mode.Wavenumber, mode.Amplitude, mode.PhaseSpeed));
                responses.Add((courants.Length > 1 ? $"{name}, C = {courant.Text()}" : name, response));
            }

            json.Add(
                new JsonObject
                {
                    ["method"] = name,
                    ["largest_stable_courant"] = Json.Number(limit),
                    ["unconditionally_stable"] = double.IsInfinity(limit),
                }
            );
        }

        using OutputFolder folder = job.Open([TableName, .. job.Pictures("stability")]);
        folder.SetAside([TableName, .. Job.AnyPictures("stability")]);
        folder.WriteText(TableName, modes.ToCsv());
        string setting =
            $"Courant number {string.Join(", ", courants.Select(courant => courant.Text()))}{(diffusion > 0 ? $", diffusion number {diffusion.Text()}" : "")}";
        job.Draw(folder, "stability", () => Charts.Stability(setting, responses, diffusion));
        folder.Complete();
        job.Print(folder, limits.ToString, () => new JsonObject
            {
                ["format"] = 1,
                ["diffusion_number"] = diffusion,
                ["methods"] = json,
                ["modes"] = modes.ToJson(),
            });
        return ExitCode.Done;
    }

    private static (double Limit, IReadOnlyList<ModeResponse>[] Responses) Measure(
        string name,
        double[] courants,
        double diffusion
    )
    {
        Method method = Read("METHOD", null, (binding, _) =>
            MethodBinder.Bind(
                new Section(binding, MethodBinder.Parse(binding, name, "METHOD"), "method", CaseKeys.Method)
            )
        );
        try
        {
            return (
                Stability.CourantLimit(method, diffusion),
                [.. courants.Select(courant => Stability.Modes(method, courant, diffusion))]
            );
        }
        catch (InvalidProblemException refusal)
        {
            throw new InputException([
                .. refusal.Faults.Select(fault => new Complaint(new Location(name), fault.Message)),
            ]);
        }
    }
}
