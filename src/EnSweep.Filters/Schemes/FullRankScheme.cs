using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// A method with a mean and a whole covariance, kept as anomalies of n columns or more. With m ≤ n, the members that
/// it hands out show only the leading components.
/// </summary>
internal abstract class FullRankScheme : Scheme
{
    public const int MostVariables = 1000;

    private readonly Ensemble _forecast;
    private readonly Observer _observer;
    private readonly (DenseReduction Reduction, Matrix Transposed, Matrix Covariance, Moments Members)? _few;

    protected FullRankScheme(Problem problem) : base(problem, ColumnsOf(problem) + 1, ColumnsOf(problem) + 1)
    {
        var (workspace, n) = (problem.Workspace, problem.Variables);
        (Problem, Prior) = (problem, new Moments(workspace, n, ColumnsOf(problem) + 1));
        Precision = new Precision(workspace, problem.System.ObservationError);
        Innovation = workspace.Vector(problem.Observations);
        _forecast = new Ensemble(workspace.Matrix(n, ColumnsOf(problem) + 1));
        _observer = new Observer(workspace, problem.System, members: 2);
        if (!problem.IsFullRank)
            _few = (new(workspace, n, problem.Size), workspace.Square(n), workspace.Square(n), problem.NewMoments());
    }

    protected Problem Problem { get; }

    protected Moments Prior { get; }

    protected Precision Precision { get; }

    protected Vector Innovation { get; }

    public override void Commit(Ensemble ensemble, double inflation, Matrix? rotation)
    {
        if (_few is not var (reduction, transposed, covariance, members))
        {
            Analysis.Write(ensemble, inflation);
            return;
        }
        members.Read(ensemble);
        Analysis.Anomalies.TransposeTo(transposed);
        Product.Multiply(Analysis.Anomalies, transposed, covariance);

        // The old members only orient the new ones, so they are dropped where their product would overflow.
        if (!(Dots.SumOfSquares(members.Anomalies) * covariance.Trace() < 1e307))
            members.Anomalies.Clear();
        reduction.Reduce(covariance, like: members.Anomalies, members.Anomalies);
        Analysis.Mean.CopyTo(members.Mean);
        members.Write(ensemble, inflation);
    }

    protected static int ColumnsOf(Problem problem) => Math.Max(problem.Size, problem.Variables);

    /// <summary>The declaration of such a method.</summary>
    protected static MethodKind Declare(Method method, string name, string label, Func<Problem, Scheme> build) =>
        new(method, name, label, Family.Baseline)
        {
            Takes = Takes.Nothing,
            Build = build,
            Cost = size => 0.8 * size.N * size.Steps + 3 * size.N * size.N,
            Memory = size => 70 * Math.Pow(Math.Max(size.Rows, size.Columns), 2),
            Limit = size => size.AtMost(MostVariables),
        };

    /// <summary>Takes the prior as the forecast, to which the given multiple of Q is still to be added.</summary>
    protected void KeepForecast(double noiseScale)
    {
        Prior.Write(_forecast);
        Forecast.Keep(_forecast, spread: 1, noiseScale);
    }

    /// <summary>d = y − H(x), and R⁻¹ over the observations that are present.</summary>
    protected void ComputeInnovation(Readings readings)
    {
        Precision.Follow(readings);
        _observer.Innovation(readings, Prior.Mean, Innovation);
    }
}
