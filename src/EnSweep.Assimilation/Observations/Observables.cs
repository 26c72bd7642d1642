using EnSweep.Programs;

namespace EnSweep.Assimilation;

/// <summary>What a column can observe: a variable, or a value of the model's own operator.</summary>
internal sealed class Observables
{
    public Observables(StateSpace system, LoadedModel model, int stride, EnsembleFile start)
    {
        IsOwn = model.Observations is not null;
        Stride = IsOwn ? 1 : stride;
        var size = system.Observations.Size;
        Sites = !IsOwn ? [.. Enumerable.Range(0, start.Variables)]
            : system.Observations is ILocatedObservations located and not ExternalObservations { HasSites: false }
                ? [.. Enumerable.Range(0, size).Select(located.SiteOf)]
                : null;
        var atSites = Sites?.Select(site => start.VariableNames[site]).ToList();
        var declared = model.ObservationNames?.Where((_, i) => i % stride == 0).ToList();
        AreNamed = declared is not null
            || (start.Header.Names is not null && atSites is not null && atSites.Distinct().Count() == atSites.Count);
        Names = declared ?? (AreNamed || !IsOwn ? atSites! : [.. Enumerable.Range(1, size).Select(i => $"y{i}")]);
        Index = new NameIndex(Names);

        var what = IsOwn ? "the model's own observations" : $"the n = {start.Variables} variables";
        Width = new(size, $"the filter observes {size}: {what}, with obs_stride {stride}.");
    }

    /// <summary>Whether H is the model's own operator.</summary>
    public bool IsOwn { get; }

    /// <summary>Columns that go by position observe the variables 0, Stride, 2·Stride and so on.</summary>
    public int Stride { get; }

    /// <summary>The variable at which each observable lies. Null if the model's own operator does not say.</summary>
    public int[]? Sites { get; }

    /// <summary>Whether the names are the user's or the model's, and distinct.</summary>
    public bool AreNamed { get; }

    public IReadOnlyList<string> Names { get; }

    public NameIndex Index { get; }

    /// <summary>The width that a table must have if its columns go by position.</summary>
    public ExpectedWidth Width { get; }
}
