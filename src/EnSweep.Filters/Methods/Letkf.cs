using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The local ETKF of Hunt, Kostelich and Szunyogh (2007): each variable takes its own row from an ETKF in which R⁻¹ is
/// tapered by the distance from it. This form takes the variables one by one, for any R and prior.
/// </summary>
internal sealed class Letkf : EnkfScheme
{
    private readonly Crew<Tools> _crew;

    public Letkf(Problem problem) : base(problem, problem.Options.AddNoise)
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

    protected override void Analyse(ref RandomStream random) =>
        _crew.Each(this, static (filter, tools, site) => tools.Analyse(filter, site));

    private sealed class Tools(Problem problem, LocalObservations local)
    {
        private readonly IStep _step = FiniteSizeStep.IfAsked(problem, local.Count, isOnlyStep: true);
        private readonly Iterate _iterate = new(problem.Workspace, problem.Size);
        private readonly Matrix _sensitivities = problem.Workspace.Matrix(local.Count, problem.Size);
        private readonly Vector _innovation = problem.Workspace.Vector(local.Count);
        private readonly Vector _row = problem.Workspace.Vector(problem.Size);
        private readonly Vector _transformed = problem.Workspace.Vector(problem.Size);

        public void Analyse(Letkf filter, int site)
        {
            local.CentreOn(site);
            local.Gather(filter.Sensitivities, _sensitivities);
            local.Gather(filter.Innovation, _innovation);
            _iterate.W.Clear();
            _step.Step(_iterate, _sensitivities, local, _innovation);

            filter.Prior.Anomalies.Row(site).CopyTo(_row.Values);
            filter.Analysis.Mean[site] = filter.Prior.Mean[site] + Dots.Inner(_row, _iterate.W);
            Product.TransposeApply(_iterate.Root, _row, _transformed);
            _transformed.Values.CopyTo(filter.Analysis.Anomalies.Row(site));
        }
    }
}
