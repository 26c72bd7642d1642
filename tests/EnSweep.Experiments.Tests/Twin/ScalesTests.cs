using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>Lorenz-96 with half its variables in other units, which its observation operator undoes.</summary>
public class ScalesTests
{
    /// <summary>A power of two, so that changing units loses no bit, and chaos has nothing to amplify.</summary>
    private const double Milli = 1.0 / 1024;

    [Theory]
    [InlineData("method: etkf, m: 41, inflation: 1.02", Milli)]
    [InlineData("method: ienkf-q, m: 20, inflation: 1.05", Milli)]
    [InlineData("method: enks, lag: 2, m: 25, inflation: 1.05", 1 / Milli)]
    [InlineData("method: etkf, m: 3, inflation: 1", Milli)]
    [InlineData("method: pf, m: 50", Milli)]
    public void Scores_do_not_depend_on_the_units(string grid, double unit)
    {
        Attempt plain = Complete(grid, new Units(1)), scaled = Complete(grid, new Units(unit));

        Assert.Equal((null, null), (plain.Reason, scaled.Reason));
        Assert.All(Score.All.Except([Score.CpuSeconds]).Concat(ScoreList.AddedBy(plain.Run.Settings)), score =>
            Assert.Equal(score.Of(plain) ?? -1, score.Of(scaled) ?? -1, 1e-12));
    }

    /// <summary>A perturbation of 1% of the large variables is 60 units of the small ones.</summary>
    [Fact]
    public void Run_stored_without_the_revision_ignores_the_scales_as_it_did() => Assert.StartsWith(
        "the truth or its observations became non-finite",
        Complete("method: etkf, inflation: 1", new Units(Milli), isRecorded: false).Reason);

    private static Attempt Complete(string grid, Units model, bool isRecorded = true)
    {
        var program = new ProgramIdentity("own", "1", model.Size) { HasScales = isRecorded };
        const string Scores = "scores: {groups: {both: 15-25}, leads: 3, log_score: true}";
        var run = Sample.Sweep($"cycles: 200\nspinup: 50\n{Scores}\ngrid: {{model: own, q: 0, {grid}}}")
            .BindAll([program]).Runs().Single();
        return new ActiveRun(run, 1, null, model, "here").Advance(TimeSpan.MaxValue, run.TotalCycles)!;
    }

    private sealed class Units(double unit) : IProgramHost, IModel, IObservationOperator
    {
        private readonly double[] _scales = [.. Enumerable.Range(0, 40).Select(i => i < 20 ? 1 : unit)];

        public int Size => 40;

        public LoadedModel Load(string name, IReadOnlyDictionary<string, double>? parameters = null) =>
            new(this, [.. _scales.Select(scale => 8 * scale)], this) { Scales = _scales };

        public void Advance(Ensemble ensemble, int steps)
        {
            Observe(ensemble, ensemble);
            new Lorenz96(40, 8, 0.05).Advance(ensemble, steps);
            Convert(ensemble, ensemble, (x, scale) => x * scale);
        }

        public void Observe(Ensemble states, Ensemble observed) => Convert(states, observed, (x, scale) => x / scale);

        public void Dispose()
        {
        }

        private void Convert(Ensemble from, Ensemble to, Func<double, double, double> convert)
        {
            for (var i = 0; i < Size; i++)
            {
                for (var j = 0; j < from.Members; j++)
                    to[i, j] = convert(from[i, j], _scales[i]);
            }
        }
    }
}
