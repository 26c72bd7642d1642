using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// IEnKF-Q for linear observations, the paper's §3: an IEnKF with R_u = R + HQHᵀ in place of R. Its iterates are those
/// of Algorithm 1, with v kept as the weights λ of v = (HA^q)ᵀλ.
/// </summary>
internal sealed class DecoupledIenkfQ(Problem problem) : EnsembleSpaceScheme(problem)
{
    private readonly Coupling _coupling = Coupling.For(problem.Workspace, problem.System);
    private readonly Precision _precision =
        new(problem.Workspace, problem.System.ObservationError, addsMatrix: !problem.System.IsDiagonal);

    private readonly SizeReduction _reduction = new(problem);
    private readonly Matrix _retransform = problem.Workspace.Square(problem.Size);
    private readonly Matrix _z = problem.Workspace.Matrix(problem.Variables, problem.Size);
    private readonly Vector _residual = problem.Workspace.Vector(problem.Observations);
    private readonly Vector _weights = problem.Workspace.Vector(problem.Observations);
    private readonly Vector _weightsOfForecast = problem.Workspace.Vector(problem.Observations);

    protected override void Start(Readings readings)
    {
        _weights.Clear();
        _coupling.Follow(Problem.NoiseScale);
        if (_precision.Follow(readings, _coupling.Observed))                        // eq. (Ru)
            _reduction.Follow(_coupling.Condition(_precision));
    }

    protected override void Linearise(Ensemble propagated)
    {
        base.Linearise(propagated);
        _weights.CopyTo(_weightsOfForecast);                                        // 13 takes v before the step
    }

    protected override double Update(Readings readings)
    {
        readings.Innovation(Observer.Observed.Mean, Innovation);
        var stateStep = GaussNewton.Step(Iterate, Sensitivities, _precision, Innovation); // eq. (u-lin)

        // λ = R_u⁻¹(y − Hx̄₂ − HA₂Δu), which tends to eq. (eq:v-dec).
        Dots.Apply(Sensitivities, GaussNewton.Increment, _residual);
        Elementwise.Subtract(Innovation, _residual, _residual);
        _precision.Weigh(_residual, _weights);

        Elementwise.Subtract(_weights, _weightsOfForecast, _residual);
        return Math.Sqrt(stateStep + _coupling.SquaredNorm(_residual));
    }

    protected override void Finish(ref RandomStream random)
    {
        Moved.Read(Propagated);
        _coupling.ToState(_weightsOfForecast, Analysis.Mean);
        Elementwise.Add(Moved.Mean, Analysis.Mean, Analysis.Mean);                  // eq. (eq:MAP2)

        // Lines 19 and 20 give P₂ = ZZᵀ + C, with Z = (I − KH)A₂D_u^½.
        _coupling.Damp(Moved.Anomalies, Observer.Observed.Anomalies);
        Transform.Undo(Iterate.Root, _retransform);
        Product.Multiply(Moved.Anomalies, _retransform, _z);
        _reduction.Reduce(_z, into: Analysis.Anomalies);                            // 21
    }
}
