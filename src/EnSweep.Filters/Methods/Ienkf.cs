using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// IEnKF-Rand and IEnKF-Det: the IEnKF for a perfect model, then model error added to its last forecast.
/// </summary>
internal sealed class Ienkf : EnsembleSpaceScheme
{
    private readonly IAdditiveNoise? _noise;
    private readonly bool _isLinear;
    private readonly Precision _precision;

    // For R + HQHᵀ: constant if H is linear, and otherwise from line 11 at each iteration.
    private readonly Coupling? _coupling;
    private readonly (NoiseEnsemble Noise, Matrix Transposed, Matrix Covariance)? _sampled;

    public Ienkf(Problem problem, IAdditiveNoise? noise) : base(problem)
    {
        var (workspace, system, _, options) = problem;
        (_noise, _isLinear) = (noise, system.Observations.IsLinear);
        var corrects = options.CorrectObservationError && noise is not null;
        _precision = new Precision(workspace, system.ObservationError, addsMatrix: corrects && !system.IsDiagonal);
        if (corrects && _isLinear)
        {
            _coupling = Coupling.For(workspace, system);
        }
        else if (corrects)
        {
            _sampled = (new NoiseEnsemble(workspace, system, null, problem.IsFullRank),
                workspace.Matrix(problem.Variables, problem.Observations), workspace.Square(problem.Observations));
        }
    }

    public static MethodKind Rand { get; } = Declare(Method.IenkfRand, "ienkf-rand", "IEnKF-Rand", AddNoise.Rand);

    public static MethodKind Det { get; } = Declare(Method.IenkfDet, "ienkf-det", "IEnKF-Det", AddNoise.Det);

    protected override void Start(Readings readings)
    {
        _coupling?.Follow(Problem.NoiseScale);
        _sampled?.Noise.Follow(Problem.NoiseScale);
        _precision.Follow(readings, _coupling?.Observed);
    }

    protected override double Update(Readings readings)
    {
        if (_isLinear)
        {
            readings.Innovation(Observer.Observed.Mean, Innovation);
        }
        else
        {
            Propagated.GetMean(Analysis.Mean.Values);
            Observer.Innovation(readings, Analysis.Mean, Innovation);
        }
        if (_sampled is var (noise, transposed, covariance))
        {
            noise.Observe(around: Analysis.Mean).TransposeTo(transposed);
            Product.Symmetric(transposed, transposed, covariance);
            _precision.Invert(readings.Present, covariance);
        }
        return Math.Sqrt(GaussNewton.Step(Iterate, Sensitivities, _precision, Innovation));
    }

    protected override void Finish(ref RandomStream random)
    {
        Analysis.Read(Propagated);
        if (Iterate.IsStiff)
        {
            // The members were propagated wider than D has them.
            Transform.Restore(Analysis.Anomalies, Moved.Anomalies);
            Product.Multiply(Moved.Anomalies, Iterate.Root, Analysis.Anomalies);
        }
        _noise?.Add(Analysis.Anomalies, ref random);
    }

    private static MethodKind Declare(Method method, string name, string label, AddNoise noise) =>
        new(method, name, label, Family.Iterative)
        {
            Takes = Takes.Ensemble | Takes.Iterations | Takes.RCorrection,
            Build = problem => new Ienkf(problem, IAdditiveNoise.For(problem, noise)),
            Cost = size => size.Iterations * (size.Forecast + size.Analysis(size.N)) + size.Analysis(size.N),
            Memory = size =>
                (size with { IsDense = size.IsDense || (size.IsNonlinear && size.Options.CorrectObservationError) })
                .EnsembleMemory,
        };
}
