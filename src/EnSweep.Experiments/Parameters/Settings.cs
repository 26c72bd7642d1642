using EnSweep.Filters;

namespace EnSweep.Experiments.Parameters;

/// <summary>One value for each parameter of the <see cref="Catalog"/>; null where it does not apply.</summary>
internal readonly struct Settings(object?[] values)
{
    public MethodKind Method => Methods.Find(Get(Catalog.Method))!;

    public object? this[Parameter parameter] => values[parameter.Index];

    /// <summary>The value of a parameter that is known to apply.</summary>
    public T Get<T>(Parameter<T> parameter)
        where T : notnull => (T)values[parameter.Index]!;

    /// <summary>The value, or the default where the parameter does not apply.</summary>
    public T GetOrDefault<T>(Parameter<T> parameter)
        where T : notnull => (T)(values[parameter.Index] ?? parameter.Default)!;

    public Settings With(Parameter parameter, object? value)
    {
        object?[] changed = [.. values];
        changed[parameter.Index] = value;
        return new Settings(changed);
    }
}
