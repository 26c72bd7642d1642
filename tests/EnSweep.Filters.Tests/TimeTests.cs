namespace EnSweep.Filters.Tests;

/// <summary>
/// A linear model with a forcing f(t) is the unforced one around the response c(t) to that forcing. So a filter on it
/// must give c(t) plus what it gives for the unforced model, whose observations are less by H's share of c(t).
/// </summary>
public class TimeTests
{
    private const int N = 4, Members = 7, Steps = 2;

    private static readonly Mat Map = 0.95 * Dense.Gaussian(N, N, seed: 1).QR().Q;
    private static readonly int[] Gaps = [2, 3, 1, 4, 2, 5, 1];

    public static IEnumerable<TheoryDataRow<string, bool>> Cases =>
        from form in Forms.Names
        from drifts in (bool[])[false, true]
        select new TheoryDataRow<string, bool>(form, drifts);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_forced_model_gives_the_unforced_result_plus_its_response_across_gaps_and_restarts(
        string form, bool instrumentDrifts)
    {
        var options = Forms.Named(form) with { Tolerance = 0, MaxIterations = 3 };
        var plain = new Filter(SystemOf(force: 0, instrumentDrifts), Members, options);
        var forced = new Filter(SystemOf(force: 1, instrumentDrifts), Members, options);
        Ensemble expected = Dense.Gaussian(N, Members, seed: 2).ToEnsemble(), actual = expected.ToMatrix().ToEnsemble();
        List<Vec> responses = [Vec.Build.Dense(N)];
        var time = 0;
        foreach (var gap in Gaps)
        {
            var response = Enumerable.Range(time, gap).Aggregate(responses[^1], (c, step) => Map * c + Forcing(step));
            responses.Add(response);
            time += gap;
            var y = Dense.Gaussian(N, 1, seed: 10 + time).Column(0);

            plain.Assimilate(expected, y.ToArray(), gap);
            forced.Assimilate(actual, (y + response + (instrumentDrifts ? Drift(time) : 0)).ToArray(), gap);

            Assert.Equal(time, forced.Time);
            Dense.AssertClose(
                Dense.Read(N, plain.GetAnalysisMean) + response, Dense.Read(N, forced.GetAnalysisMean), 1e-6);
            if (plain.HasSmoother)
            {
                Dense.AssertClose(
                    Dense.Read(N, plain.GetSmoothedMean) + responses[^(plain.SmootherLag + 1)],
                    Dense.Read(N, forced.GetSmoothedMean),
                    1e-6);
            }

            var state = forced.SaveState();
            forced = new Filter(SystemOf(force: 1, instrumentDrifts), Members, options)
            {
                Cycle = forced.Cycle,
                Time = time,
            };
            forced.RestoreState(state);
        }
    }

    [Fact]
    public void Setting_the_cycle_alone_resumes_the_time_of_regular_cycles()
    {
        var filter = new Filter(SystemOf(force: 1, drifts: false), Members, new()) { Time = 99, Cycle = 7 };

        Assert.Equal(7 * Steps, filter.Time);
    }

    [Fact]
    public void The_climatology_averages_over_the_forcing()
    {
        var system = SystemOf(force: 1, drifts: false) with { Steps = 1 };

        var climate = Climatology.FromFreeRun(system, new double[N]);

        // A forcing that was held at f(0) would give a mean of order 1.
        Assert.All(climate.Mean, mean => Assert.InRange(mean, -0.2, 0.2));
    }

    private static Vec Forcing(long step) => Vec.Build.Dense(N, i => Math.Cos(0.7 * step + i));

    private static double Drift(long time) => 0.3 * time;

    private static StateSpace SystemOf(double force, bool drifts) => new(
        new Forced(force), Steps, Covariance.ScaledIdentity(N, 0.2),
        drifts ? new Drifting(force) : new StridedObservations(N, 1, 0), Covariance.ScaledIdentity(N, 0.5))
    {
        Scales = drifts ? [1, 2, 3, 4] : null,
    };

    private sealed class Forced(double force) : IModel
    {
        public int Size => N;

        public void Advance(Ensemble ensemble, int steps) => throw new InvalidOperationException("No time was given.");

        public void Advance(Ensemble ensemble, int steps, long firstStep)
        {
            for (var step = firstStep; step < firstStep + steps; step++)
            {
                var forcing = force * Forcing(step);
                (Map * ensemble.ToMatrix()).MapIndexed((i, _, x) => x + forcing[i]).CopyTo(ensemble);
            }
        }
    }

    private sealed class Drifting(double force) : ILocatedObservations
    {
        public int Size => N;

        public int SiteOf(int observation) => observation;

        public void Observe(Ensemble states, Ensemble observed) =>
            throw new InvalidOperationException("No time was given.");

        public void Observe(Ensemble states, Ensemble observed, long time) =>
            (states.ToMatrix() + force * Drift(time)).CopyTo(observed);
    }
}
