namespace EnSweep.Assimilation;

/// <summary>Watches the variables' spreads: for none at all, for mixed units, and for growth without bound.</summary>
internal sealed class SpreadMonitor
{
    private const double Rounding = 1e-14;
    private const double MixedUnits = 1000;

    /// <summary>A runaway spread is 100 times what the start and Q explain, and 3 times its value halfway.</summary>
    private const double Runaway = 100, StillGrowing = 3;

    private readonly AssimilationSetup _setup;
    private readonly double[] _first;
    private readonly bool[] _isObservedLately;
    private readonly List<int> _identicalAtStart;
    private double[] _mean, _last, _halfway;
    private long _cyclesToHalfway, _steps;

    public SpreadMonitor(AssimilationSetup setup, long cycles)
    {
        var ensemble = setup.Start.Ensemble;
        _setup = setup;
        _cyclesToHalfway = cycles / 2;
        _isObservedLately = new bool[ensemble.Variables];
        _mean = new double[ensemble.Variables];
        _first = new double[ensemble.Variables];
        ensemble.GetMean(_mean);
        ensemble.GetSpread(_first);
        _last = _halfway = _first;
        _identicalAtStart = Identical();
    }

    /// <summary>Whether an observed variable has no spread, so that no Q or R makes its observations count.</summary>
    public bool HaveCollapsed => Identical().Count > 0;

    public IEnumerable<string> Warnings =>
        ((string?[])[IdenticalWarning(), UnitsWarning(_first) ?? UnitsWarning(_last), RunawayWarning()])
        .OfType<string>();

    private IEnumerable<int> Variables => Enumerable.Range(0, _first.Length);

    public void Add(CycleEstimate estimate, int steps)
    {
        _mean = estimate.Analysis;
        _last = estimate.Spread;
        _steps += steps;
        if (_cyclesToHalfway-- > 0)
        {
            _halfway = _last;
            return;
        }

        for (var i = 0; i < _last.Length; i++)
            _isObservedLately[i] |= !double.IsNaN(estimate.Observation[i]);
    }

    public string? RunawayWarning()
    {
        var system = _setup.System;

        // √(P₀ + Q·cycles), the spread of a random walk without observations
        double Explained(int i) =>
            Math.Sqrt((_first[i] * _first[i]) + (system.ModelError[i, i] * _steps / system.Steps));

        var wild = Variables
            .Where(i => !_isObservedLately[i] && Explained(i) > 0)
            .Where(i => _last[i] > Runaway * Explained(i) && _last[i] > StillGrowing * _halfway[i])
            .ToList();
        if (wild.Count == 0)
            return null;
        var cure = VarianceSettings.Inflates(_setup.Run)
            ? "Inflation widens it in every cycle: lower 'inflation', or observe these variables."
            : "The model amplifies it: observe these variables, or damp them in the model.";
        return $"the spread of {NamesOf(wild)} has run away to {wild.Max(i => _last[i]):G3}, "
            + $"with no observation to hold it. {cure}";
    }

    /// <summary>Looks at the members themselves: particles that differ can still have no weighted spread.</summary>
    private List<int> Identical()
    {
        var spread = new double[_first.Length];
        _setup.Start.Ensemble.GetSpread(spread);
        return
        [
            .. _setup.Sensors.Select(sensor => sensor.Site).OfType<int>().Distinct().Order()
                .Where(site => _setup.Run[Catalog.M] is not null && spread[site] <= Rounding * Math.Abs(_mean[site])),
        ];
    }

    private string? IdenticalWarning() => Identical() is [_, ..] identical
        ? $"the members are identical in {NamesOf(identical)}, so the filter ignores the observations there. "
            + (identical.Except(_identicalAtStart).Any()
                ? "They have lost their spread on the way: use more members, or more model error."
                : "Start from members that differ by as much as the state is uncertain.")
        : null;

    /// <summary>With m ≤ n, model error is projected or truncated to m members, and that depends on units.</summary>
    private string? UnitsWarning(double[] spreads)
    {
        var ensemble = _setup.Start.Ensemble;
        var projects = VarianceSettings.UsesScales(_setup.Run) && _setup.Run.Options.Kind.Family != Family.Particle
            && !_setup.System.ModelError.IsZero;
        var varying = Variables.Where(i => spreads[i] > Rounding * Math.Abs(_mean[i])).ToList();
        if (!projects || ensemble.Members > ensemble.Variables || _setup.System.Scales is not null
            || varying.Count == 0)
            return null;
        var (least, most) = (varying.MinBy(i => spreads[i]), varying.MaxBy(i => spreads[i]));
        return spreads[most] > MixedUnits * spreads[least]
            ? $"the spread is {spreads[most]:G3} in {NamesOf([most])} and {spreads[least]:G3} in {NamesOf([least])}. "
                + $"With m = {ensemble.Members} members for n = {ensemble.Variables} variables the result depends on "
                + "their units: give each one's typical size under 'scale', or use more than n members."
            : null;
    }

    private string NamesOf(List<int> variables) => Listing.Quoted(variables.Select(_setup.Start.AllNames.ElementAt));
}
