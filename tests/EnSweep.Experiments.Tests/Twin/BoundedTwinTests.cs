using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;

namespace EnSweep.Experiments.Tests.Twin;

public class BoundedTwinTests
{
    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Model_with_a_root_runs_inside_its_bounds_and_resumes_with_the_same_bits(Method method)
    {
        var setup = Setup(x => 0.3 * Math.Sqrt(x), method, cycles: 60);
        TwinExperiment whole = new(setup), first = new(setup);
        whole.Advance(60);
        first.Advance(25);
        var resumed = TwinExperiment.Restore(setup, first.Save());
        resumed.Advance(35);

        Assert.Null(whole.Divergence);
        Assert.True(whole.Scores[Score.TruthClipped] > 0);
        Assert.Equal(whole.Save(), resumed.Save());
    }

    /// <summary>The model returns 0, so the truth and the particles are N(0, Q), of which half is below 0.</summary>
    [Fact]
    public void Noise_around_a_bound_is_clipped_half_the_time_and_noted()
    {
        var setup = Setup(_ => 0, Method.Pf, cycles: 2000);
        var twin = new TwinExperiment(setup with { Options = setup.Options with { Jitter = 0 } });
        twin.Advance(2000);

        Assert.Equal(0.5, twin.Scores[Score.TruthClipped].Value, 0.03);
        Assert.Equal(0.5, twin.Scores[Score.Clipped].Value, 0.01);
        Assert.Equal("truth clipped 50%", Score.TruthClipped.Note(0.5));
        Assert.Null(Score.Clipped.Note(0.04));
    }

    [Fact]
    public void Model_without_bounds_has_no_such_scores()
    {
        var setup = Setup(x => x / 2, Method.Etkf, cycles: 5);
        var twin = new TwinExperiment(setup with { System = setup.System with { Bounds = null } });
        twin.Advance(5);

        Assert.Equal((null, null), (twin.Scores[Score.Clipped], twin.Scores[Score.TruthClipped]));
    }

    private static TwinSetup Setup(Func<double, double> step, Method method, int cycles)
    {
        var errors = Covariance.ScaledIdentity(3, 0.04);
        var system = new StateSpace(new Map(step), 1, errors, new StridedObservations(3, 1, 0), errors)
        {
            Bounds = new Bounds([0, 0, 0], [9, 9, double.PositiveInfinity]),
        };
        return new TwinSetup(system, [0, 0, 0], 10, new() { Method = method, Lag = 2, Window = 2 }, 1, 0, cycles, 0);
    }

    private sealed class Map(Func<double, double> step) : IModel
    {
        public int Size => 3;

        public void Advance(Ensemble ensemble, int steps)
        {
            for (var i = 0; i < steps * Size; i++)
            {
                foreach (ref var value in ensemble.Row(i % Size))
                    value = step(value);
            }
        }
    }
}
