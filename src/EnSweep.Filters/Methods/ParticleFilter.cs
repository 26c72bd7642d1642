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
    private readonly Vector _weights = Resampling.Equal(problem.Workspace.Vector(problem.Members));
    private readonly Vector _nextWeights = problem.Workspace.Vector(problem.Members);
    private readonly Vector _factors = problem.Workspace.Vector(problem.Members);
    private readonly Resampling _resampling = new(problem);

    public static MethodKind Kind { get; } = new(Method.Pf, "pf", "PF", Family.Particle)
    {
        Takes = Usual,
        Build = problem => new ParticleFilter(problem),
        Cost = size => size.Forecast + size.M * (30 + 15 * size.N),
        Memory = Memory,
    };

    public override ReadOnlySpan<double> Weights => _weights.Values;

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
        Reweigh();
        Summarise(_nextWeights);
        _resampling.IfDue(_particles.Values, _nextWeights, Analysis.Anomalies, ref random);
        return new CycleOutcome(1, Diverged: false);
    }

    public sealed override void Commit(Ensemble ensemble, double inflation, Matrix? rotation)
    {
        _particles.Values.CopyTo(ensemble.Values);
        _nextWeights.CopyTo(_weights);
    }

    public sealed override void Carry(Archive archive) => archive.Carry(_weights);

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

    private void Reweigh()
    {
        // Measured from the best particle that still counts, the weights cannot all underflow.
        double least = double.PositiveInfinity, sum = 0;
        for (var j = 0; j < _weights.Length; j++)
            least = _weights[j] > 0 ? Math.Min(least, Penalties[j]) : least;
        for (var j = 0; j < _weights.Length; j++)
            sum += _nextWeights[j] = _weights[j] > 0 ? _weights[j] * PortableMath.Exp((least - Penalties[j]) / 2) : 0;
        foreach (ref var weight in _nextWeights.Values)
            weight /= sum;
    }

    /// <summary>The weighted mean, and anomalies whose covariance is the unbiased weighted one.</summary>
    private void Summarise(Vector weights)
    {
        Dots.Apply(_particles.Values, weights, Analysis.Mean);

        // One particle with all the weight has no covariance. The cloud's own then stands in, so that jitter can work.
        var others = 1 - Dots.SumOfSquares(weights);
        for (var j = 0; j < weights.Length; j++)
            _factors[j] = Math.Sqrt(others < 1e-10 ? 1.0 / Problem.Size : weights[j] / others);
        Centring.Weigh(_particles.Values, Analysis.Mean, _factors, Analysis.Anomalies);
    }
}
