using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Algorithm 2, in the decoupled form where each variable's errors stand alone.</summary>
internal static class LocalIenkfQ
{
    private const double UsualWindow = 40;

    public static MethodKind Kind { get; } = new(Method.LocalIenkfQ, "local-ienkf-q", "Local IEnKF-Q", Family.Local)
    {
        Takes = Takes.Ensemble | Takes.Iterations | Takes.Localization | Takes.Advection,
        Build = problem => problem.System.Geometry?.NowhereVariables is [_, ..] nowhere
            ? new NowhereIenkfQ(problem, nowhere, owner => BuildLocal(problem, owner))
            : BuildLocal(problem, nowhere: null),
        Cost = size => size.Iterations * size.Forecast
            + (0.5 * size.Iterations + 6) * size.N * size.Analysis(UsualWindow),
        Memory = Memory,
    };

    private static Scheme BuildLocal(Problem problem, NowhereIenkfQ? nowhere) =>
        IenkfQ.Decouples(problem) && problem.System.IsDiagonal && problem.System.Geometry?.Observations is null
            ? new DecoupledLocalIenkfQ(IenkfQ.WithTruncatedNoise(problem), nowhere)
            : new GeneralLocalIenkfQ(problem, nowhere);

    private static double Memory(Dimensions size)
    {
        var isGeneral = IenkfQ.IsGeneral(size) || size.IsDense;
        double m = size.Columns, window = size.Window, unknowns = isGeneral ? IenkfQ.Unknowns(size) : m;
        return IenkfQ.Memory(size, isGeneral)
            + size.Rows * (2 * unknowns * unknowns + 2 * m * m + 5 * window + 200)
            + (isGeneral ? 0 : Batch.Lanes * (window * window + 12 * window * m + 16 * m * m));
    }
}
