using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The local ETKF of Hunt, Kostelich and Szunyogh (2007): each variable takes its own row from an ETKF in which R⁻¹ is
/// tapered by the distance from it. This form takes the variables one by one, for any R and prior.
/// </summary>
internal sealed class Letkf : EnkfScheme
{
    private readonly LocalObservations _local;
    private readonly IStep _step;
    private readonly Iterate _iterate;
    private readonly Matrix _sensitivities;
    private readonly Vector _innovation, _row, _transformed;

    public Letkf(Problem problem) : base(problem, problem.Options.AddNoise)
    {
        var (workspace, size, places) = (problem.Workspace, problem.Size, new Places(problem));
        _local = new LocalObservations(problem, places.Near(places.Variables, places.Observations), Precision);
        _step = FiniteSizeStep.IfAsked(problem, _local.Count, isOnlyStep: true);
        _iterate = new Iterate(workspace, size);
        (_sensitivities, _innovation) = (workspace.Matrix(_local.Count, size), workspace.Vector(_local.Count));
        (_row, _transformed) = (workspace.Vector(size), workspace.Vector(size));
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

    protected override void Analyse(ref RandomStream random)
    {
        for (var site = 0; site < Problem.Variables; site++)
        {
            _local.CentreOn(site);
            _local.Gather(Sensitivities, _sensitivities);
            _local.Gather(Innovation, _innovation);
            _iterate.W.Clear();
            _step.Step(_iterate, _sensitivities, _local, _innovation);

            Prior.Anomalies.Row(site).CopyTo(_row.Values);
            Analysis.Mean[site] = Prior.Mean[site] + Dots.Inner(_row, _iterate.W);
            Product.TransposeApply(_iterate.Root, _row, _transformed);
            _transformed.Values.CopyTo(Analysis.Anomalies.Row(site));
        }
    }
}
