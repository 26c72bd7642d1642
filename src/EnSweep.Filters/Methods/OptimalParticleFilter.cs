using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The particle filter with the optimal proposal, the paper's §3: each particle's model error Q^½v is drawn knowing the
/// observations, v = K(y − H(x)) + D^½ξ. The weight makes up for that exactly, so a nonlinear H, for which K and D come
/// from a tangent at the mean, costs only some efficiency.
/// </summary>
internal sealed class OptimalParticleFilter(Problem problem) : ParticleFilter(problem)
{
    private readonly FixedGain _gain = new(problem, problem.Variables);
    private readonly Moments _noise = new(problem.Workspace, problem.Variables, problem.Variables + 1);
    private readonly Matrix _v = problem.Workspace.Matrix(problem.Variables, problem.Members);

    public static new MethodKind Kind { get; } = new(Method.PfOptimal, "pf-optimal", "Optimal PF", Family.Particle)
    {
        Takes = Usual,
        Build = problem => new OptimalParticleFilter(problem),
        Cost = size => size.Forecast + size.M * (30 + size.N * (10 + 0.1 * size.N)),
        Memory = size => Memory(size) + 24 * size.Rows * size.Rows,
        Limit = size => size.AtMost(FullRankScheme.MostVariables),
    };

    protected override void Propose(Ensemble forecast, Readings readings)
    {
        var modelError = Problem.System.ModelError;
        forecast.GetMean(_noise.Mean.Values);
        Elementwise.Scale(Math.Sqrt(Problem.NoiseScale), modelError.Root(), _noise.Anomalies);
        _gain.Follow(_noise, Precision, readings);

        Product.TransposeMultiply(_gain.Transposed, Misfits(forecast, readings), _v);
        Product.Multiply(_gain.Root, Draw, ModelError);
        Elementwise.Add(_v, ModelError, _v);
        Penalise(_v, sign: 1);
        Penalise(Draw, sign: -1);
        modelError.Colour(_v, ModelError, inAnyUnits: true);
    }
}
