using System.Collections.Immutable;
using System.Numerics;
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

    /// <summary>A bit for each parameter whose value is in <see cref="Differences"/>.</summary>
    private ulong Differing { get; init; }

    private object?[]? Differences { get; init; }

    private object?[] Shared => values;

    public MethodKind Method => Methods.Find(Get(Catalog.Method)) ?? ExternalMethod.KindOf(Get(Catalog.Method));

    /// <summary>The values of the <see cref="OwnParameter"/>s, by their declared names.</summary>
    public ImmutableSortedDictionary<string, double> Own => own ?? NoneOwn;

    public object? this[Parameter parameter] => parameter is not OwnParameter key ? At(parameter.Index)
        : Own.TryGetValue(key.DeclaredName, out var value) ? value
        : null;

    /// <summary>The value of a parameter that is known to apply.</summary>
    public T Get<T>(Parameter<T> parameter)
        where T : notnull => (T)At(parameter.Index)!;

    /// <summary>The value, or the default where the parameter does not apply.</summary>
    public T GetOrDefault<T>(Parameter<T> parameter)
        where T : notnull => (T)(At(parameter.Index) ?? parameter.Default)!;

    /// <summary>These settings, with its default for each parameter that applies and has no value.</summary>
    public Settings WithDefaults()
    {
        var filled = Copy();
        var complete = new Settings(filled, own);
        for (var i = 0; i < filled.Length; i++)
            filled[i] ??= Catalog.All[i].DefaultIn(complete);
        return complete;
    }

    public Settings With(Parameter parameter, object? value)
    {
        if (parameter is OwnParameter { DeclaredName: var name })
            return new(Copy(), Own.SetItem(Own.TryGetKey(name, out var declared) ? declared : name, (double)value!));
        var changed = Copy();
        changed[parameter.Index] = value;
        return new Settings(changed, own);
    }

    /// <summary>The same settings in a fraction of the memory: they keep only what differs from the other's.</summary>
    public Settings SharingWith(Settings other)
    {
        var (shared, differing, differences) = (other.Shared, 0UL, new List<object?>());
        for (var i = 0; i < shared.Length; i++)
        {
            // Zero equals minus zero, but is written otherwise.
            var value = At(i);
            if (ReferenceEquals(value, shared[i]) || (value is not 0.0 && Equals(value, shared[i])))
                continue;
            differing |= 1UL << i;
            differences.Add(value);
        }

        return new Settings(shared, own) { Differing = differing, Differences = [.. differences] };
    }

    private object? At(int index) => (Differing >> index) % 2 == 0
        ? values[index]
        : Differences![BitOperations.PopCount(Differing & ((1UL << index) - 1))];

    private object?[] Copy()
    {
        object?[] copy = [.. values];
        for (var i = 0; Differing != 0 && i < copy.Length; i++)
            copy[i] = At(i);
        return copy;
    }
}
