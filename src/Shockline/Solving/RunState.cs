namespace Shockline;

/// <summary>Everything but the field that a run's future depends on. Checkpoints store these properties by name.</summary>
internal sealed record RunState
{
    public double Time { get; set; }

    /// <summary>The last time landed on, and the fixed steps since: their product does not gather rounding as a sum would.</summary>
    public double Anchor { get; set; }

    public long StepsSinceAnchor { get; set; }

    public long Steps { get; set; }

    public long RejectedSteps { get; set; }

    public long Iterations { get; set; }

    public int FramesDone { get; set; }

    /// <summary>What error control, or a retry, allows for the next step.</summary>
    public double StepCap { get; set; } = double.MaxValue;

    /// <summary>The last accepted step's error over its length to the fourth, whose trend the next step allows for.</summary>
    public double ErrorConstant { get; set; }

    public Pace Pace { get; set; }

    /// <summary>When an automatic method turned implicit, if it has.</summary>
    public double? StiffFrom { get; set; }

    public bool IsUnstable { get; set; }

    public double SolveSeconds { get; set; }

    /// <summary>What sources, and then the ends, have added to each total.</summary>
    public double[] Supply { get; set; } = [];

    /// <summary>The largest size that each conserved variable has had.</summary>
    public double[] Scales { get; set; } = [];

    /// <summary>How far the data and the forcing so far could have driven the solution.</summary>
    public double Allowance { get; set; }

    public double LastInspection { get; set; }

    public List<string> Warnings { get; set; } = [];
}

/// <summary>A run, paused between two steps.</summary>
internal sealed record Checkpoint(RunState State, Field Field);
