using EnSweep.Experiments.Twin;
using EnSweep.Filters;

namespace EnSweep.Experiments.Tests.Twin;

public class ForcedTwinTests
{
    /// <summary>The forcing moves the truth and the members alike, unless one of them has the wrong time.</summary>
    [Theory]
    [InlineData(Method.Etkf, false)]
    [InlineData(Method.IenkfQ, true)]
    [InlineData(Method.Ienks, false)]
    [InlineData(Method.IenksQ, true)]
    public void A_forced_linear_model_has_the_errors_of_the_unforced_one_across_a_checkpoint(
        Method method, bool hasNoiseEveryStep)
    {
        TwinSetup Setup(double force)
        {
            var model = new Forced(force);
            var system = new StateSpace(model, 3, Covariance.Diagonal([0.1]), model, Covariance.Diagonal([1e-4]));
            return new(system, [5], 3, new() { Method = method, Lag = 3, Window = 4 }, 1, 1, Cycles: 40, Spinup: 0)
            {
                SpinupSteps = 0,
                HasNoiseEveryStep = hasNoiseEveryStep,
            };
        }
        TwinExperiment plain = new(Setup(force: 0)), forced = new(Setup(force: 10));

        plain.Advance(int.MaxValue);
        forced.Advance(13);
        forced = TwinExperiment.Restore(Setup(force: 10), forced.Save());
        forced.Advance(int.MaxValue);

        Assert.Equal(plain.Scores.Rmse, forced.Scores.Rmse, 1e-8);
    }

    /// <summary>x ← 0.9x + f cos(t), observed as x + f·t.</summary>
    private sealed class Forced(double force) : IModel, IObservationOperator
    {
        public int Size => 1;

        public void Advance(Ensemble ensemble, int steps) => throw new InvalidOperationException("No time was given.");

        public void Observe(Ensemble states, Ensemble observed) =>
            throw new InvalidOperationException("No time was given.");

        public void Advance(Ensemble ensemble, int steps, long firstStep)
        {
            for (var step = firstStep; step < firstStep + steps; step++)
            {
                foreach (ref var x in ensemble.Row(0))
                    x = (0.9 * x) + (force * Math.Cos(step));
            }
        }

        public void Observe(Ensemble states, Ensemble observed, long time)
        {
            for (var member = 0; member < states.Members; member++)
                observed[0, member] = states[0, member] + (force * time);
        }
    }
}
