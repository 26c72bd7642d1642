namespace EnSweep.Filters.Tests;

public class ObservationBatchTests
{
    private const int N = Catalogue.N, Members = Catalogue.Members;

    /// <summary>How many observations each cycle has. Five and twelve make some matrices square.</summary>
    private static readonly int[] Counts = [3, 12, 1, 5, 0, 9, 9, 2];

    public static IEnumerable<TheoryDataRow<string, string>> Cases =>
        from form in Forms.Names from name in Catalogue.Names select new TheoryDataRow<string, string>(form, name);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_batch_is_a_fixed_network_whose_other_observations_are_missing(string form, string name) =>
        AssertLikeFixedNetwork(Forms.Named(form), Catalogue.Named(name));

    [Theory]
    [InlineData(Method.Etkf)]
    [InlineData(Method.Letkf)]
    [InlineData(Method.IenkfQ)]
    public void Adaptive_inflation_follows_the_batches(Method method) => AssertLikeFixedNetwork(
        new() { Method = method, Localization = 1.5, AdaptiveInflation = true }, Catalogue.Named("positions"));

    [Theory]
    [InlineData(Method.Var3D)]
    [InlineData(Method.Oi)]
    [InlineData(Method.Climatology)]
    public void The_static_baselines_follow_the_batches(Method method) => AssertLikeFixedNetwork(
        new() { Method = method, Climatology = new(new double[N], Dense.Correlated(N, 9, seed: 1).ToCovariance()) },
        Catalogue.Named("positions"));

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_filter_restarted_in_every_cycle_has_the_same_bits(string form, string name)
    {
        var (catalogue, options, batch) = (Catalogue.Named(name), Forms.Named(form), new ObservationBatch());
        Filter whole = new(catalogue.Batched, Members, options), restarted = new(catalogue.Batched, Members, options);
        Ensemble expected = Catalogue.FirstEnsemble, actual = Catalogue.FirstEnsemble;
        for (var cycle = 0; cycle < Counts.Length; cycle++)
        {
            catalogue.Fill(batch, Chosen(catalogue, cycle), seed: cycle);
            Assert.False(whole.Assimilate(expected, batch).Diverged);
            restarted.Assimilate(actual, batch);

            Assert.Equal(expected.ToMatrix(), actual.ToMatrix());
            var state = restarted.SaveState();
            restarted = new Filter(catalogue.Batched, Members, options with { Threads = 2 }) { Cycle = cycle + 1 };
            restarted.RestoreState(state);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Cycles_allocate_nothing_once_the_sizes_have_settled(string form, string name)
    {
        var catalogue = Catalogue.Named(name);
        var filter = new Filter(catalogue.Batched, Members, Forms.Named(form));
        var (first, ensemble, batch) = (Catalogue.FirstEnsemble, Catalogue.FirstEnsemble, new ObservationBatch());
        var chosen = Counts.Select((_, cycle) => Chosen(catalogue, cycle)).ToArray();
        var values = catalogue.Fill(batch, Enumerable.Range(0, catalogue.Fixed.Observations.Size), seed: 1);
        long AllocatedInRound()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            first.Values.CopyTo(ensemble.Values);
            foreach (var observations in chosen)
            {
                batch.Clear();
                foreach (var i in observations)
                    catalogue.Add(batch, i, values[i]);
                filter.Assimilate(ensemble, batch);
            }
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The model's pool of scratch arrays may be emptied by another test's garbage collection.
        Assert.Contains(0, Enumerable.Range(0, 6).Select(_ => AllocatedInRound()));
    }

    [Fact]
    public void A_forecast_that_blew_up_leaves_nothing_in_the_rows_of_a_later_batch()
    {
        var (catalogue, batch) = (Catalogue.Named("positions"), new ObservationBatch());
        Filter used = new(catalogue.Batched, Members, new()), fresh = new(catalogue.Batched, Members, new());
        Ensemble expected = Catalogue.FirstEnsemble, actual = Catalogue.FirstEnsemble;
        foreach (var count in (int[])[12, 2])
        {
            catalogue.Fill(batch, Enumerable.Range(0, count), seed: 1);
            Assert.True(used.Assimilate((1e150 * actual.ToMatrix()).ToEnsemble(), batch).Diverged);
        }

        catalogue.Fill(batch, Enumerable.Range(0, 11), seed: 1);
        used.Assimilate(actual, batch);
        fresh.Assimilate(expected, batch);

        Assert.Equal(expected.ToMatrix(), actual.ToMatrix());
    }

    [Theory]
    [InlineData("distinct sites", 12, "Observation 2 of the batch is at the site 12, but the system's H has")]
    [InlineData("distinct sites", 4, "repeats the site 4, but the system says that its batches have distinct sites")]
    [InlineData("distinct sites", 0.5, "is at a position, but the system says")]
    [InlineData("correlated", 4, "repeats the site 4, but R has correlations")]
    [InlineData("correlated", 0.5, "is at a position, but R has correlations")]
    [InlineData("positions", 15.5, "the grid of a larger model")]
    public void A_batch_that_does_not_suit_the_system_is_refused_and_the_forecast_still_waits(
        string name, double place, string reason)
    {
        var filter = new Filter(Catalogue.Named(name).Batched, Members, new());
        var batch = new ObservationBatch();
        batch.Add(4, 1);
        if (double.IsInteger(place))
            batch.Add((int)place, 1);
        else
            batch.Add(new FieldGrid(null, 0, 20), [place], 1, 1);
        filter.Forecast(Catalogue.FirstEnsemble, steps: 1);

        Assert.Contains(reason, Assert.Throws<ArgumentException>(() => filter.Analyse(batch)).Message);
        Assert.False(filter.Analyse(new ObservationBatch()).Diverged);
    }

    [Fact]
    public void A_filter_takes_either_batches_or_all_values_and_says_which()
    {
        var (catalogue, ensemble) = (Catalogue.Named("distinct sites"), Catalogue.FirstEnsemble);
        Filter batched = new(catalogue.Batched, Members, new()), other = new(catalogue.Fixed, Members, new());

        Assert.Contains("Pass an ObservationBatch",
            Assert.Throws<ArgumentException>(() => batched.Assimilate(ensemble, new double[1])).Message);
        Assert.Contains("set Batches",
            Assert.Throws<ArgumentException>(() => other.Assimilate(ensemble, new ObservationBatch())).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_variance_must_be_positive_and_finite(double variance) =>
        Assert.Throws<ArgumentException>(() => new ObservationBatch().Add(0, 1, variance));

    [Fact]
    public void A_saved_window_that_is_cut_short_is_refused_and_changes_nothing()
    {
        var (catalogue, batch) = (Catalogue.Named("positions"), new ObservationBatch());
        var filter = new Filter(catalogue.Batched, Members, Forms.Named("ienks-q"));
        catalogue.Fill(batch, [1, 2, 5], seed: 1);
        filter.Assimilate(Catalogue.FirstEnsemble, batch);
        var state = filter.SaveState();

        for (var length = state.Length - 250; length < state.Length; length += 7)
            Assert.Throws<InvalidDataException>(() => filter.RestoreState(state.AsSpan(0, length)));

        Assert.Equal(state, filter.SaveState());
    }

    [Fact]
    public void Simulated_errors_are_the_lower_Cholesky_factor_of_the_chosen_sites_times_the_draw()
    {
        var (catalogue, batch) = (Catalogue.Named("correlated"), new ObservationBatch());
        int[] sites = [7, 2, 4];
        double[] white = [1, -2, 0.5];
        catalogue.Fill(batch, sites, seed: 1);
        var sampler = new BatchSampler(catalogue.Batched);

        sampler.Observe(batch, new Numerics.Vector(N), time: 0);
        sampler.AddErrors(batch, white);

        var errors = Mat.Build.Dense(3, 3, (i, j) => catalogue.Fixed.ObservationError[sites[i], sites[j]]);
        var expected = errors.Cholesky().Factor * Vec.Build.Dense(white);
        Dense.AssertClose(expected, Vec.Build.Dense(batch.Values.ToArray()), 1e-12);
    }

    private static int[] Chosen(Catalogue catalogue, int cycle)
    {
        int[] all = [.. Enumerable.Range(0, catalogue.Fixed.Observations.Size)];
        new Random(cycle).Shuffle(all);
        return [.. all.Take(Counts[cycle]).Order()];
    }

    private static void AssertLikeFixedNetwork(FilterOptions options, Catalogue catalogue)
    {
        options = options with { Tolerance = 0, MaxIterations = 2, Inflation = 1.02 };
        Filter whole = new(catalogue.Fixed, Members, options), batched = new(catalogue.Batched, Members, options);
        Ensemble expected = Catalogue.FirstEnsemble, actual = Catalogue.FirstEnsemble;
        var batch = new ObservationBatch();
        for (var cycle = 0; cycle < Counts.Length; cycle++)
        {
            // Perturbed observations are drawn row by row, so the rows must be the same.
            int[] chosen = options.Method == Method.EnkfPo
                ? [.. Enumerable.Range(0, Counts[cycle])]
                : Chosen(catalogue, cycle);
            var all = catalogue.Fill(batch, chosen, seed: cycle);
            double[] allMeans = new double[all.Length], allVariances = new double[all.Length];
            double[] means = new double[chosen.Length], variances = new double[chosen.Length];

            Assert.False(whole.Assimilate(expected, all).Diverged);
            whole.GetObservedForecast(allMeans, allVariances);
            batched.Forecast(actual, steps: 1);
            batched.GetObservedForecast(batch, means, variances);
            batched.Analyse(batch);

            Assert.Equal(chosen.Select(i => allMeans[i]), means, (a, b) => Math.Abs(a - b) < 1e-6);
            Assert.Equal(chosen.Select(i => allVariances[i]), variances, (a, b) => Math.Abs(a - b) < 1e-6);
            Dense.AssertClose(expected.ToMatrix(), actual.ToMatrix(), 1e-6);
            if (whole.HasSmoother)
                Dense.AssertClose(Dense.Read(N, whole.GetSmoothedMean), Dense.Read(N, batched.GetSmoothedMean), 1e-6);
        }
    }
}
