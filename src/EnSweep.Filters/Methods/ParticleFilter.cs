using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The bootstrap particle filter, with systematic resampling and jitter on the duplicates. Its analysis is the weighted
/// mean and spread before resampling.
/// </summary>
internal class ParticleFilter(Problem problem) : Scheme(problem, problem.Members + 1, problem.Members + 1)
{
    protected const Takes Usual = Takes.Members | Takes.Resampling;

    private readonly Ensemble _particles = problem.NewEnsemble();
    private readonly Ensemble _forecast = new(problem.Workspace.Matrix(problem.Variables, problem.Members + 1));
    private readonly Ensemble _observed = new(problem.Workspace.Matrix(problem.Observations, problem.Members));
    private readonly Matrix _misfits = problem.Workspace.Matrix(problem.Observations, problem.Members);
    private readonly ParticleWeights _weights = new(problem.Workspace, problem.Members);
    private readonly ParticleWeights _nextWeights = new(problem.Workspace, problem.Members);
    private readonly Vector _factors = problem.Workspace.Vector(problem.Members);
    private readonly Resampling _resampling = new(problem);
    private double _effectiveSize;

    public static MethodKind Kind { get; } = new(Method.Pf, "pf", "PF", Family.Particle)
    {
        Takes = Usual,
        Build = problem => new ParticleFilter(problem),
        Cost = size => size.Forecast + size.M * (30 + 15 * size.N),
        Memory = Memory,
    };

    public override ReadOnlySpan<double> Weights => _weights.Normalised.Values;

    public override double? EffectiveSize => _effectiveSize;

    protected Problem Problem { get; } = problem;

    protected Precision Precision { get; } = new(problem.Workspace, problem.System.ObservationError);

    /// <summary>For each particle, −2 log of the factor on its weight.</summary>
    protected Vector Penalties { get; } = problem.Workspace.Vector(problem.Members);

    /// <summary>Standard normal numbers, a column for each particle.</summary>
    protected Matrix Draw { get; } = problem.Workspace.Matrix(problem.Variables, problem.Members);

    protected Matrix ModelError { get; } = problem.Workspace.Matrix(problem.Variables, problem.Members);

    public sealed override void RunForecast(Ensemble ensemble)
    {
        ensemble.Values.CopyTo(_particles.Values);
        Problem.Advance(_particles);
        Summarise(_weights);
        Analysis.Write(_forecast);
        Forecast.Keep(_forecast, spread: 1);
    }

    public sealed override CycleOutcome RunAnalysis(Readings readings, ref RandomStream random)
    {
        Precision.Follow(readings);
        Penalties.Clear();
        if (!Problem.System.ModelError.IsZero)
        {
            random.FillNormal(Draw);
            Propose(_particles, readings);
            Elementwise.Combine(Math.Sqrt(Problem.NoiseScale), ModelError, 1, _particles.Values, _particles.Values);
        }
        Penalise(Misfits(_particles, readings), sign: 1);
        _nextWeights.SetUpdated(_weights, Penalties);
        Summarise(_nextWeights);
        _effectiveSize = _nextWeights.EffectiveSize;
        if (!(_effectiveSize <= Problem.Options.ResampleBelow * Problem.Members))
            return new CycleOutcome(1, Diverged: false);

        // The jitter comes after the analysis that the filter checks, and can overflow.
        _resampling.Resample(_particles.Values, _nextWeights, Analysis.Mean, ref random);
        return new CycleOutcome(1, Diverged: !double.IsFinite(Dots.SumOfSquares(_particles.Values)));
    }

    public sealed override void Commit(Ensemble ensemble, double inflation, Matrix? rotation)
    {
        _particles.Values.CopyTo(ensemble.Values);
        _nextWeights.CopyTo(_weights);
    }

    public sealed override void Carry(Archive archive) => _weights.Carry(archive);

    protected static double Memory(Dimensions size) => 24 * size.Rows * size.Columns + 60 * size.Rows
        + 8 * Math.Pow(Math.Min(size.Rows, size.Columns), 2) + (size.IsDense ? 16 * size.Rows * size.Rows : 0);

    /// <summary>Makes <see cref="ModelError"/> of the draw, for a cycle whose Q is the system's.</summary>
    protected virtual void Propose(Ensemble forecast, Readings readings) =>
        Problem.System.ModelError.Colour(Draw, ModelError, Problem.IsFullRank);

    /// <summary>R^−½(y − H(x)) of each particle, valid until the next call.</summary>
    protected Matrix Misfits(Ensemble particles, Readings readings)
    {
        Problem.System.Observations.Observe(particles, _observed);
        readings.Innovations(_observed.Values);
        Precision.Whiten(_observed.Values, _misfits);
        return _misfits;
    }

    /// <summary>Adds the squared length of each column to its particle's penalty, or takes it off.</summary>
    protected void Penalise(Matrix columns, double sign)
    {
        for (var i = 0; i < columns.Rows; i++)
        {
            columns.Row(i).CopyTo(_factors.Values);
            Elementwise.ScaleRows(_factors, _factors, _factors);
            Elementwise.Combine(sign, _factors, 1, Penalties, Penalties);
        }
    }

    /// <summary>
    /// x = Σwⱼxⱼ and P = m/(m − 1) × Σwⱼ(xⱼ − x)(xⱼ − x)ᵀ. With equal weights that is the usual sample covariance.
    /// </summary>
    private void Summarise(ParticleWeights weights)
    {
        Dots.Apply(_particles.Values, weights.Normalised, Analysis.Mean);
        for (var j = 0; j < Problem.Members; j++)
            _factors[j] = Math.Sqrt(weights.Normalised[j] * Problem.Members / Problem.Size);
        Centring.Weigh(_particles.Values, Analysis.Mean, _factors, Analysis.Anomalies);
    }
}
