using System.Collections.Immutable;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Experiments.Parameters;

/// <summary>
/// One value for each parameter of the <see cref="Catalog"/>, null where it does not apply, and for each that the
/// run's programs declare.
/// </summary>
internal readonly struct Settings(object?[] values, ImmutableSortedDictionary<string, double>? own = null)
{
    private static readonly ImmutableSortedDictionary<string, double> NoneOwn =
        ImmutableSortedDictionary.Create<string, double>(StringComparer.OrdinalIgnoreCase);

    public MethodKind Method => Methods.Find(Get(Catalog.Method)) ?? ExternalMethod.KindOf(Get(Catalog.Method));

    /// <summary>The values of the <see cref="OwnParameter"/>s, by their declared names.</summary>
    public ImmutableSortedDictionary<string, double> Own => own ?? NoneOwn;

    public object? this[Parameter parameter] => parameter is not OwnParameter key ? values[parameter.Index]
        : Own.TryGetValue(key.DeclaredName, out var value) ? value
        : null;

    /// <summary>The value of a parameter that is known to apply.</summary>
    public T Get<T>(Parameter<T> parameter)
        where T : notnull => (T)values[parameter.Index]!;

    /// <summary>The value, or the default where the parameter does not apply.</summary>
    public T GetOrDefault<T>(Parameter<T> parameter)
        where T : notnull => (T)(values[parameter.Index] ?? parameter.Default)!;

    /// <summary>These settings, with its default for each parameter that applies and has no value.</summary>
    public Settings WithDefaults()
    {
        object?[] filled = [.. values];
        var complete = new Settings(filled, own);
        for (var i = 0; i < filled.Length; i++)
            filled[i] ??= Catalog.All[i].DefaultIn(complete);
        return complete;
    }

    public Settings With(Parameter parameter, object? value)
    {
        if (parameter is OwnParameter { DeclaredName: var name })
            return new(values, Own.SetItem(Own.TryGetKey(name, out var declared) ? declared : name, (double)value!));
        object?[] changed = [.. values];
        changed[parameter.Index] = value;
        return new Settings(changed, own);
    }
}
