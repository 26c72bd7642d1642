using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The local ETKF of Hunt, Kostelich and Szunyogh (2007): each variable takes its own row from an ETKF in which R⁻¹ is
/// tapered by the distance from it. This form takes the variables one by one, for any R and prior.
/// </summary>
internal sealed class Letkf : LocalEnkfScheme
{
    private readonly Crew<Tools> _crew;

    public Letkf(Problem problem) : base(problem, () => NewStep(problem, problem.Observations))
    {
        var places = new Places(problem);
        var near = places.Near(places.Variables, places.Observations);
        _crew = new(problem, problem.Variables, () => new Tools(problem, new(problem, near, Precision)));
    }

    public static MethodKind Kind { get; } = new(Method.Letkf, "letkf", "LETKF", Family.Local)
    {
        Takes = Usual | Takes.FiniteSize | Takes.Localization,
        Build = problem => problem.System.ObservationError.IsDiagonal && problem.Options.FiniteSize == 0
            ? new BatchLetkf(problem)
            : new Letkf(problem),
        Cost = size => size.Forecast + (size.Options.FiniteSize > 0 ? 5 : 1) * size.N * size.Analysis(size.Window),
        Memory = size => size.EnsembleMemory + size.NeighbourhoodMemory
            + Batch.Lanes * size.Columns * (4 * size.Window + 10 * size.Columns),
    };

    public static IStep NewStep(Problem problem, int observations) =>
        FiniteSizeStep.IfAsked(problem, observations, isOnlyStep: true);

    protected override void AnalyseLocally() =>
        _crew.Each(this, static (filter, tools, site) => tools.Analyse(filter, site));

    private sealed class Tools(Problem problem, LocalObservations local)
    {
        private readonly RowAnalysis _analysis = new(problem, NewStep(problem, local.Count));
        private readonly Matrix _sensitivities = problem.Workspace.Matrix(local.Count, problem.Size);
        private readonly Vector _innovation = problem.Workspace.Vector(local.Count);

        public void Analyse(Letkf filter, int site)
        {
            local.CentreOn(site);
            local.Gather(filter.Sensitivities, _sensitivities);
            local.Gather(filter.Innovation, _innovation);
            _analysis.Solve(_sensitivities, local, _innovation);
            _analysis.Apply([site], filter.Prior, into: filter.Analysis);
        }
    }
}
