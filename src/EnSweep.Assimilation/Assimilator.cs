using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Input.Tables;
using EnSweep.Programs;

namespace EnSweep.Assimilation;

/// <summary>All that is known of the state at the end of one cycle. Each array has a value for each variable.</summary>
/// <param name="Cycle">From 1, and on through calls that continue each other.</param>
/// <param name="Time">As the observations gave it.</param>
/// <param name="Observation">NaN where there is none.</param>
/// <param name="Forecast">The mean before the observations.</param>
/// <param name="Analysis">The mean after them.</param>
/// <param name="Spread">The analysis' standard deviation, after inflation.</param>
internal sealed record CycleEstimate(
    long Cycle, string? Time, double[] Observation, double[] Forecast, double[] Analysis, double[] Spread)
{
    /// <summary>
    /// The mean after the next cycle's observations too. Null for the last cycle, and without a smoother.
    /// </summary>
    public double[]? Smoothed { get; init; }

    public InnovationSums Innovations { get; init; }
}

/// <summary>Runs one filter over a user's observations, in constant memory.</summary>
internal sealed class Assimilator
{
    private readonly EnsembleFile _start;
    private readonly Filter _filter;
    private readonly double[] _observedMean;
    private readonly double[] _observedVariance;

    /// <param name="run">The filter's settings.</param>
    /// <param name="model">Its model.</param>
    /// <param name="start">Its ensemble is updated in place.</param>
    public Assimilator(RunSpec run, LoadedModel model, EnsembleFile start)
    {
        var system = SystemBuilder.SystemOf(run, model);
        var size = system.Observations.Size;
        var sites = system.Observations is OwnObservations { HasSites: false }
            ? null
            : system.Observations as ILocatedObservations;
        if (sites is null && run.Method.IsLocal)
            throw new BadInputException(OwnObservations.SitesAreNeeded);

        _start = start;
        _filter = new Filter(system, start.Ensemble.Members, FilterSettings.Of(run)) { Cycle = start.Cycle };
        (_observedMean, _observedVariance) = (new double[size], new double[size]);
        Sites = sites is null ? [] : [.. Enumerable.Range(0, size).Select(sites.SiteOf)];
        Innovations = new Innovations(size, run.Get(Catalog.ObsVariance));
        var what = model.Observations is null
            ? $"the n = {system.Model.Size} variables"
            : "the model's own observations";
        Width = new(
            size,
            $"the filter observes {size}: {what}, with obs_stride {run.Get(Catalog.ObsStride)}. "
            + "Give a column for each.");
    }

    /// <summary>Of the observations.</summary>
    public ExpectedWidth Width { get; }

    /// <summary>The variable at which each observation lies. Empty if the model's own operator does not say.</summary>
    public int[] Sites { get; }

    public Innovations Innovations { get; }

    /// <summary>Why the filter did not reach the last row, if it diverged or its model failed.</summary>
    public string? Breakdown { get; private set; }

    /// <summary>The ensemble after the last cycle that completed.</summary>
    public EnsembleFile Last => _start with { Cycle = _filter.Cycle };

    /// <summary>Ends early, without an exception, on cancellation or a <see cref="Breakdown"/>.</summary>
    public IEnumerable<CycleEstimate> Run(IEnumerable<TableRow> rows, CancellationToken cancellation)
    {
        // A cycle's smoother estimates the state at its start, so each estimate waits for the next cycle.
        CycleEstimate? waiting = null;
        foreach (var row in rows.TakeWhile(_ => Breakdown is null && !cancellation.IsCancellationRequested))
        {
            if (Advance(row) is not { } estimate)
                break;
            if (waiting is not null)
                yield return _filter.HasSmoother ? waiting with { Smoothed = Read(_filter.GetSmoothedMean) } : waiting;
            waiting = estimate;
        }

        if (waiting is not null)
            yield return waiting;
    }

    private CycleEstimate? Advance(TableRow row)
    {
        var ensemble = _start.Ensemble;
        CycleEstimate? estimate = null;
        try
        {
            if (_filter.Assimilate(ensemble, row.Values).Diverged)
            {
                Breakdown = "The filter diverged. Check the units of the input, or try a smaller inflation or dt.";
                return null;
            }

            estimate = new CycleEstimate(
                _filter.Cycle,
                row.Label,
                AtSites(row.Values),
                Read(_filter.GetForecastMean),
                Read(ensemble.GetMean),
                Read(ensemble.GetSpread));
            _filter.GetObservedForecast(_observedMean, _observedVariance);
            return estimate with { Innovations = Innovations.Add(row.Values, _observedMean, _observedVariance) };
        }
        catch (Exception e) when (e is ProgramFailedException or ObjectDisposedException)
        {
            Breakdown = e.Message;
            return estimate;
        }
    }

    private double[] AtSites(double[] observations)
    {
        var values = Read(span => span.Fill(double.NaN));
        for (var i = Sites.Length - 1; i >= 0; i--)
            values[Sites[i]] = observations[i];
        return values;
    }

    private double[] Read(Action<Span<double>> write)
    {
        var values = new double[_start.Ensemble.Variables];
        write(values);
        return values;
    }
}
