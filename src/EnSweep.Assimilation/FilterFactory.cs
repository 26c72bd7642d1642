using EnSweep.Experiments;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Assimilation;

/// <summary>Makes a run's filter for the user's own ensemble and observations, or says why there can be none.</summary>
/// <param name="run">The settings.</param>
/// <param name="host">Runs the user's own method.</param>
/// <param name="initialState">
/// Where the free run for a climatology starts. It is the model's own, so that every call gets the same climatology.
/// </param>
/// <param name="threads">The threads for local analyses.</param>
/// <param name="twinAttempt">The attempt of a twin experiment whose random numbers the filter draws again.</param>
internal sealed class FilterFactory(
    RunSpec run, IProgramHost host, double[] initialState, int threads, int? twinAttempt)
{
    public Filter Make(StateSpace system, int members)
    {
        CheckLimits(system, members);
        try
        {
            var options = SystemBuilder.OptionsOf(run, host).WithClimatology(system, initialState);
            var seed = twinAttempt is { } attempt ? Nature.FilterSeed((long)options.Seed, attempt) : options.Seed;
            return new Filter(system, members, options with { Threads = threads, Seed = seed });
        }
        catch (ArgumentException e)
        {
            throw new BadInputException($"{run.Method.Name}: {Wording.ReasonOf(e)}");
        }
    }

    /// <summary>Checks the size again, now that the columns, R and the number of members are known.</summary>
    private void CheckLimits(StateSpace system, int members)
    {
        var size = RunCost.DimensionsOf(run) with
        {
            M = members,
            P = system.Observations.Size,
            IsDense = !system.ModelError.IsDiagonal || !system.ObservationError.IsDiagonal,
        };
        if (run.Method.Limit(size) is { } reason)
            throw new BadInputException(reason);
        if (run.Method.Bytes(size) is > Limits.BytesPerRun and var bytes)
        {
            throw new BadInputException(
                $"{run.Method.Name} with {members:N0} members and {size.P:N0} observed values needs "
                + $"{bytes / (double)(1 << 30):N1} GB; the limit is {Limits.BytesPerRun >> 30} GB. Use fewer members.");
        }
    }
}
