using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>What a scheme is built from.</summary>
internal sealed record Problem(Workspace Workspace, StateSpace System, int Members, FilterOptions Options)
{
    /// <summary>n.</summary>
    public int Variables { get; } = System.Model.Size;

    /// <summary>p.</summary>
    public int Observations { get; } = System.Observations.Size;

    /// <summary>The system as the user gave it, even where a scheme is handed only a part of Q.</summary>
    public StateSpace Declared { get; } = System;

    /// <summary>Set before each cycle, and shared with the copies of this problem.</summary>
    public Pace Pace { get; init; } = new() { Steps = System.Steps };

    /// <summary>The model steps in this cycle.</summary>
    public int Steps => Pace.Steps;

    /// <summary>This cycle's model error, as a multiple of the system's Q.</summary>
    public double NoiseScale => Pace.NoiseScale;

    /// <summary>m − 1, the dimension of ensemble space.</summary>
    public int Size => Members - 1;

    /// <summary>Whether m > n, so that the ensemble can hold any covariance.</summary>
    public bool IsFullRank => Size >= Variables;

    public Moments NewMoments() => new(Workspace, Variables, Members);

    public Ensemble NewEnsemble() => new(Workspace.Matrix(Variables, Members));

    public void Advance(Ensemble ensemble) => System.Model.Advance(ensemble, Steps);
}

/// <summary>What may differ from one cycle to the next.</summary>
internal sealed class Pace
{
    private int _steps;
    private double _noiseScale = 1;

    public int Steps { get => _steps; set => _steps = value; }

    public double NoiseScale { get => _noiseScale; set => _noiseScale = value; }

    public void CopyTo(Pace target) => (target._steps, target._noiseScale) = (_steps, _noiseScale);

    public void Carry(Archive archive)
    {
        archive.Carry(ref _steps);
        archive.Carry(ref _noiseScale);
    }
}
