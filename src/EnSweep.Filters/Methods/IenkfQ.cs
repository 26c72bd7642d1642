namespace EnSweep.Filters;

/// <summary>
/// The iterative ensemble Kalman filter with model error: Algorithm 1 of Sakov, Haussaire and Bocquet (2018). It
/// minimises over the state at t₁ (u) and the model error (v) together:
///   J(u, v) = ½‖u‖² + ½‖v‖² + ½(y − H(x₂))ᵀR⁻¹(y − H(x₂)),   x₂ = M(x₁ᵃ + A₁ᵃu) + A^q v
/// This class chooses the scheme. The decoupled one is faster, and is taken wherever it gives the same iterates.
/// </summary>
internal static class IenkfQ
{
    public static MethodKind Kind { get; } = new(Method.IenkfQ, "ienkf-q", "IEnKF-Q", Family.IterativeQ)
    {
        Supports = SupportedOptions.Ensemble | SupportedOptions.Iterations | SupportedOptions.Variant
            | SupportedOptions.NoiseMembers,
        Build = problem => Decouples(problem) && ModelErrorGain.Suits(problem.System)
            ? new DecoupledIenkfQ(WithTruncatedNoise(problem))
            : problem.Options.Variant == Variant.Joint ? new JointIenkfQ(problem, NoiseEnsemble.For(problem))
            : new GeneralIenkfQ(problem),
        Cost = size => size.Iterations * (size.ForecastCost + size.AnalysisCost(size.N))
            + (size.IsDense ? size.N * size.N * size.N : size.AnalysisCost(size.N)),
        Memory = size => Memory(size, IsGeneral(size)),
    };

    public static bool Decouples(Problem problem) =>
        problem.System.IsLinear && AllowDecoupling(problem.Options);

    public static bool IsGeneral(Dimensions size) => size.IsNonlinear || !AllowDecoupling(size.Options);

    public static Problem WithTruncatedNoise(Problem problem) => problem.Options.NoiseMembers is { } members
        ? problem with { System = problem.System with { ModelError = problem.System.ModelError.Truncate(members - 1) } }
        : problem;

    /// <summary>The length of w in the general form.</summary>
    public static double Unknowns(Dimensions size) => size.Columns + (
        size.Options.NoiseInEnsembleSpace ? size.Columns : Math.Min(size.Options.NoiseMembers ?? size.Rows, size.Rows));

    public static double Memory(Dimensions size, bool isGeneral)
    {
        // The size reduction works on the full covariance or on a Krylov span, whichever is smaller.
        var span = Math.Min(size.Rows, SizeReduction.MaxBlocks * size.Columns);
        var joint = Unknowns(size);
        return size.EnsembleMemory
            + (isGeneral ? 20 * size.Rows * joint + 30 * joint * joint : 5 * size.Rows * span + 8 * span * span);
    }

    private static bool AllowDecoupling(FilterOptions options) =>
        options is { NoiseInEnsembleSpace: false, Variant: Variant.Transform or Variant.Bundle };
}
