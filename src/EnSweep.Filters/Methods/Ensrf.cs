namespace EnSweep.Filters;

/// <summary>The serial square-root filter of Whitaker and Hamill (2002): see <see cref="SerialStep"/>.</summary>
internal sealed class Ensrf(Problem problem)
    : Etkf(problem, problem.Options.AddNoise, new SerialStep(problem.Workspace, problem.Observations, problem.Size))
{
    public static new MethodKind Kind { get; } = new(Method.Ensrf, "ensrf", "EnSRF", Family.Ensemble)
    {
        Takes = Usual,
        Build = problem => new Ensrf(problem),
    };
}
