using System.Text.Json.Serialization;

namespace Shockline;

/// <summary>Everything but the field that a run's future depends on. Checkpoints store these under the names given here, which must never change.</summary>
internal sealed record RunState
{
    [JsonPropertyName("time")]
    public double Time { get; set; }

    /// <summary>The last time landed on, and the fixed steps since: their product does not gather rounding as a sum would.</summary>
    [JsonPropertyName("anchor")]
    public double Anchor { get; set; }

    [JsonPropertyName("steps_since_anchor")]
    public long StepsSinceAnchor { get; set; }

    [JsonPropertyName("steps")]
    public long Steps { get; set; }

    [JsonPropertyName("rejected_steps")]
    public long RejectedSteps { get; set; }

    [JsonPropertyName("iterations")]
    public long Iterations { get; set; }

    [JsonPropertyName("frames_done")]
    public int FramesDone { get; set; }

    /// <summary>What error control, or a retry, allows for the next step.</summary>
    [JsonPropertyName("step_cap")]
    public double StepCap { get; set; } = double.MaxValue;

    /// <summary>The last accepted step's error over its length to the power of the order, whose trend the next step allows for.</summary>
    [JsonPropertyName("error_constant")]
    public double ErrorConstant { get; set; }

    [JsonPropertyName("pace")]
    public SpectralBounds Bounds { get; set; }

    /// <summary>When an automatic method turned implicit, if it has.</summary>
    [JsonPropertyName("stiff_from")]
    public double? StiffFrom { get; set; }

    [JsonPropertyName("is_unstable")]
    public bool IsUnstable { get; set; }

    [JsonPropertyName("solve_seconds")]
    public double SolveSeconds { get; set; }

    /// <summary>What sources, and then the ends, have added to each total.</summary>
    [JsonPropertyName("supply")]
    public double[] Supply { get; set; } = [];

    /// <summary>The largest size that each conserved variable has had.</summary>
    [JsonPropertyName("scales")]
    public double[] Scales { get; set; } = [];

    /// <summary>How far the data and the forcing so far could have driven the solution.</summary>
    [JsonPropertyName("allowance")]
    public double Allowance { get; set; }

    [JsonPropertyName("last_inspection")]
    public double LastInspection { get; set; }

    [JsonPropertyName("warnings")]
    public List<string> Warnings { get; set; } = [];
}

/// <summary>A run, paused between two steps.</summary>
internal sealed record Checkpoint(RunState State, Field Field);
