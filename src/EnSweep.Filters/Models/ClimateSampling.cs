namespace EnSweep.Filters;

/// <summary>How a model's free run is sampled for <c>start: climate</c>. The first state ends the spin-up.</summary>
/// <param name="States">The states from which the truth and the members are drawn.</param>
/// <param name="StepsApart">The model steps between two of them.</param>
internal sealed record ClimateSampling(int States = 401, int StepsApart = 40)
{
    /// <summary>Whether the free run starts beside the initial state, which may be an unstable state of rest.</summary>
    public bool IsPerturbed { get; init; } = true;

    /// <summary>The free run goes on until each member has a state of its own, other than the truth's.</summary>
    public int StatesFor(int members) => Math.Max(States, members + 1);
}
