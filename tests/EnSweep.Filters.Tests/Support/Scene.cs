namespace EnSweep.Filters.Tests;

/// <summary>All that goes into one cycle.</summary>
internal sealed record Scene(StateSpace System, Mat Members, double[] Observations)
{
    /// <summary>
    /// An ensemble around a state on the Lorenz-96 attractor, and observations of where that state goes.
    /// </summary>
    public static Scene Lorenz(int n, int m, int stride = 1, double square = 0, int steps = 2, double q = 0.05)
    {
        var (model, observations) = (new Lorenz96(n, 8, 0.05), new StridedObservations(n, stride, square));
        var truth = (8 + Dense.Gaussian(n, 1, seed: 1)).ToEnsemble();
        model.Advance(truth, 300);
        var members = (0.3 * Dense.Gaussian(n, m, seed: 2)).MapIndexed((i, _, value) => value + truth[i, 0]);
        model.Advance(truth, steps);
        var observed = new Ensemble(observations.Size, 1);
        observations.Observe(truth, observed);
        var system = new StateSpace(
            model, steps, Covariance.ScaledIdentity(n, q), observations,
            Covariance.ScaledIdentity(observations.Size, 0.8));
        return new Scene(
            system, members, (observed.ToMatrix() + Dense.Gaussian(observations.Size, 1, 3)).ToRowMajorArray());
    }

    public Scene WithModelError(Mat q) => this with { System = System with { ModelError = q.ToCovariance() } };

    public Scene WithObservationError(Mat r) =>
        this with { System = System with { ObservationError = r.ToCovariance() } };

    public Scene WithCorrelatedErrors() => WithModelError(Dense.Correlated(Members.RowCount, 0.05, seed: 4))
        .WithObservationError(Dense.Correlated(Observations.Length, 0.8, seed: 5));

    public Filter NewFilter(FilterOptions options) => new(System, Members.ColumnCount, options);

    public Mat Analyse(FilterOptions options) => Analyse(NewFilter(options));

    public Mat Analyse(Filter filter)
    {
        var ensemble = Members.ToEnsemble();
        Assert.False(filter.Assimilate(ensemble, Observations).Diverged);
        return ensemble.ToMatrix();
    }
}
