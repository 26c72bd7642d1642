using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary><see cref="Letkf"/> for a diagonal R, eight variables at a time with one in each vector lane.</summary>
internal sealed class BatchLetkf : EnkfScheme
{
    private readonly IDomains _domains;
    private readonly IWindows _allSensitivities, _allInnovations, _allPrecisions;
    private readonly BatchGaussNewton _gaussNewton;
    private readonly BatchIterate _iterate;
    private readonly Batch _sensitivities, _innovation, _precision, _taper, _row, _transformed, _shift;

    public BatchLetkf(Problem problem) : base(problem, problem.Options.AddNoise)
    {
        var (workspace, n, size, places) = (problem.Workspace, problem.Variables, problem.Size, new Places(problem));
        _domains = problem.System is { Geometry: null, Observations: StridedObservations all } && all.Size == n
            ? new Ring(n, problem.Options.Localization, shift: 0)
            : places.Near(places.Variables, places.Observations);
        var window = _domains.Window;
        (_allSensitivities, _allInnovations, _allPrecisions) =
            (_domains.Windows(workspace, size), _domains.Windows(workspace, 1), _domains.Windows(workspace, 1));
        (_gaussNewton, _iterate) = (new(workspace, window, size, isOnlyStep: true), new(workspace, size));
        (_sensitivities, _innovation) = (workspace.Batch(window, size), workspace.Batch(window));
        (_precision, _taper) = (workspace.Batch(window), workspace.Batch(window));
        (_row, _transformed, _shift) = (workspace.Batch(size), workspace.Batch(size), workspace.Batch(1));
    }

    protected override void Analyse(ref RandomStream random)
    {
        _allSensitivities.Set(Sensitivities);
        _allInnovations.Set(Innovation);
        _allPrecisions.Set(Precision.Diagonal);
        for (var first = 0; first < Problem.Variables; first += Batch.Lanes)
        {
            _allSensitivities.Gather(first, _sensitivities);
            _allInnovations.Gather(first, _innovation);
            _allPrecisions.Gather(first, _precision);
            _domains.GetTapers(first, _taper);
            Batched.ScaleRows(_taper, _precision, _precision);
            _iterate.W.Clear();
            _gaussNewton.Step(_iterate, _sensitivities, inverseTransform: null, _precision, _innovation);

            _row.SetLanesToRows(Prior.Anomalies, first);
            Batched.Inner(_row, _iterate.W, _shift);
            Batched.Multiply(_iterate.Root, _row, _transformed);
            for (int lane = 0, site = first; lane < Batch.Lanes && site < Problem.Variables; lane++, site++)
            {
                Analysis.Mean[site] = Prior.Mean[site] + _shift[0, lane];
                _transformed.CopyLaneTo(lane, Analysis.Anomalies.Row(site));
            }
        }
    }
}
