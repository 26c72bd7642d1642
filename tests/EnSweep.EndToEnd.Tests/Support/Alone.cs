namespace EnSweep.EndToEnd.Tests.Support;

/// <summary>Tests that run after all others, one at a time: they take every core, or the working directory.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
