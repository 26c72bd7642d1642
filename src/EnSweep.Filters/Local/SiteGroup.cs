namespace EnSweep.Filters;

/// <summary>
/// The state of eight neighbouring local analyses, one in each lane. A vector over sites covers the domain.
/// </summary>
internal sealed class SiteGroup(Problem problem, int first, int domainSize)
{
    public int First => first;

    /// <summary>The lanes in use. The last group's spare lanes repeat the first sites, and are ignored.</summary>
    public int Count { get; } = Math.Min(Batch.Lanes, problem.Variables - first);

    /// <summary>Each site's row of A₁ᵃ, as a column.</summary>
    public Batch Prior { get; } = problem.Workspace.Batch(problem.EnsembleRank);

    /// <summary>u and D_u.</summary>
    public BatchIterate Iterate { get; } = new(problem.Workspace, problem.EnsembleRank);

    /// <summary>The T⁻¹ of the last propagation.</summary>
    public Batch InverseTransform { get; } = problem.Workspace.Batch(problem.EnsembleRank, problem.EnsembleRank);

    /// <summary>False while T = I.</summary>
    public bool IsTransformed { get; set; }

    /// <summary>λ, with A^q v = Qλ.</summary>
    public Batch Weights { get; } = problem.Workspace.Batch(domainSize);

    /// <summary>The diagonal of Q.</summary>
    public Batch ModelError { get; } = problem.Workspace.Batch(domainSize);

    /// <summary>R_u⁻¹ = (R/ρ + Q)⁻¹, with the taper ρ; zero at a site that is not observed.</summary>
    public Batch Precision { get; } = problem.Workspace.Batch(domainSize);

    /// <summary>ρ^½(I − KH).</summary>
    public Batch Damping { get; } = problem.Workspace.Batch(domainSize);

    /// <summary>ρC, with C = Q − KHQ.</summary>
    public Batch Remaining { get; } = problem.Workspace.Batch(domainSize);

    /// <summary>The sum of ‖Δw‖ over its sites' last steps.</summary>
    public double StepLength { get; set; }

    /// <summary>An entry of a site's A^q v.</summary>
    public double ErrorAt(int place, int lane) => ModelError[place, lane] * Weights[place, lane];

    public void Reset(Matrix priorAnomalies)
    {
        Iterate.Reset();
        Weights.Clear();
        Prior.SetLanesToRows(priorAnomalies, first);
    }

    /// <summary>Computes R_u⁻¹, I − KH and C for K = QR_u⁻¹, given 1/r at each observed site and 0 elsewhere.</summary>
    public void ComputeGain(IDomainValues sitePrecision, Batch taper)
    {
        sitePrecision.Gather(first, Precision);
        for (var j = 0; j < domainSize; j++)
        {
            for (var lane = 0; lane < Batch.Lanes; lane++)
            {
                var damping = 1 / (1 + taper[j, lane] * Precision[j, lane] * ModelError[j, lane]);
                Precision[j, lane] *= taper[j, lane] * damping;
                Damping[j, lane] = Math.Sqrt(taper[j, lane]) * damping;
                Remaining[j, lane] = taper[j, lane] * ModelError[j, lane] * damping;
            }
        }
    }
}
