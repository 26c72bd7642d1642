using EnSweep.Input;

namespace EnSweep.Experiments.Parameters;

/// <summary>A default that follows from parameters earlier in the catalog, and how a reader knows it.</summary>
internal sealed record ImpliedValue(string Word, Func<Settings, object> Of);

/// <summary>A key of the grid and a column of the results. <see cref="Catalog"/> declares them all.</summary>
internal abstract class Parameter(string name, string meaning)
{
    public string Name => name;

    public string Meaning => meaning;

    /// <summary>The column's type: int, double, bool or string.</summary>
    public abstract Type ValueType { get; }

    public bool IsNumeric => ValueType == typeof(int) || ValueType == typeof(double);

    /// <summary>Part of every stored run's identity, so it never changes. Null where it is not a constant.</summary>
    public object? Default { get; init; }

    public ImpliedValue? Implied { get; init; }

    /// <summary>
    /// Whether it matters to a run. May look only at the parameters in <see cref="Catalog.Deciding"/>.
    /// </summary>
    public Func<Settings, bool> AppliesTo { get; init; } = _ => true;

    /// <summary>A column that follows from other input, and no key of the file.</summary>
    public bool IsDerived { get; init; }

    /// <summary>Its position in <see cref="Catalog.All"/>.</summary>
    public int Index { get; set; }

    /// <summary>The value that it has in a run that does not set it.</summary>
    public object? DefaultIn(Settings run) => AppliesTo(run) ? Implied?.Of(run) ?? Default : null;

    public abstract object Parse(string text, Place place);

    /// <summary>Whether a file could give it this value.</summary>
    public abstract bool Admits(object value);

    public override string ToString() => name;
}

internal sealed class Parameter<T>(string name, Domain<T> domain, string meaning) : Parameter(name, meaning)
    where T : notnull
{
    public override Type ValueType => typeof(T);

    public override object Parse(string text, Place place) => domain.Parse(Name, text, place);

    public override bool Admits(object value) => domain.TryParse(Domain.Format(value)) is not null;
}
