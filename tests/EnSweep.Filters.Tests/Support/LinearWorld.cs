namespace EnSweep.Filters.Tests;

/// <summary>A linear system, its observations over some cycles, and what Gaussian conditioning makes of them.</summary>
internal sealed class LinearWorld(int n, double q)
{
    private const int P = 2;

    public Mat M { get; } = 0.9 * Dense.Gaussian(n, n, seed: 1).QR().Q + 0.1 * Dense.Gaussian(n, n, seed: 2);

    public Mat H { get; } = Dense.Gaussian(P, n, seed: 3);

    public Mat Q { get; } = Dense.Correlated(n, q, seed: 4);

    public Mat R { get; } = Dense.Correlated(P, 0.7, seed: 5);

    public StateSpace System => new(new LinearMap(M), 1, Q.ToCovariance(), new LinearMap(H), R.ToCovariance());

    /// <summary>Of a cycle counted from 1. Every third cycle lacks one.</summary>
    public static double[] Observations(int cycle) => [.. Dense.Gaussian(P, 1, seed: 10 + cycle).Column(0)
        .Select((y, i) => cycle % 3 == 0 && i == 0 ? double.NaN : y)];

    /// <summary>The state after some cycles, given the observations up to a later one, all taken at once.</summary>
    public (Vec Mean, Mat Covariance) Posterior(Mat members, int at, int given)
    {
        // Each state is a linear map of z, which holds the first state and every cycle's model error.
        var prior = Enumerable.Repeat(Q, given).Aggregate(members.Cov(), (all, next) => all.DiagonalStack(next));
        var mean = Vec.Build.Dense(prior.RowCount, i => i < n ? members.Mean()[i] : 0);
        Mat Part(int k) => Mat.Build.Dense(n, prior.RowCount, (i, j) => j == k * n + i ? 1 : 0);
        Mat State(int k) => k == 0 ? Part(0) : M * State(k - 1) + Part(k);

        var cycles = Enumerable.Range(1, given).ToArray();
        var y = Vec.Build.DenseOfEnumerable(cycles.SelectMany(Observations));
        var present =
            Mat.Build.DenseOfRowVectors(Dense.Identity(y.Count).EnumerateRows().Where((_, i) => !double.IsNaN(y[i])));
        var h = present * cycles.Select(k => H * State(k)).Aggregate((all, next) => all.Stack(next));
        var r = present * cycles.Select(_ => R).Aggregate((all, next) => all.DiagonalStack(next)) * present.Transpose();
        var gain = prior * h.Transpose() * (h * prior * h.Transpose() + r).Inverse();
        var innovation = present * y.Map(value => double.IsNaN(value) ? 0 : value) - h * mean;
        return (State(at) * (mean + gain * innovation), State(at) * (prior - gain * h * prior) * State(at).Transpose());
    }
}
