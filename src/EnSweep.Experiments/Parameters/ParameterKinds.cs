using System.Diagnostics.CodeAnalysis;

namespace EnSweep.Experiments.Parameters;

/// <summary>Decides the truth or the observations. <see cref="Runs.SystemBuilder"/> builds them from these.</summary>
public sealed class TruthParameter<T> : Parameter<T>
    where T : notnull
{
    public TruthParameter(int index, string name, Domain<T> domain, T byDefault)
        : base(index, name, domain, byDefault)
    {
    }

    /// <summary>Declares one that has no value unless it is set.</summary>
    public TruthParameter(int index, string name, Domain<T> domain)
        : base(index, name, domain, byDefault: null)
    {
    }

    public override bool DecidesTruth => true;
}

internal interface IFilterParameter
{
    /// <summary>Returns the options with the run's value, or unchanged if the parameter does not apply.</summary>
    FilterOptions ApplyTo(FilterOptions options, Settings run);
}

/// <summary>A setting of the filter. It never changes the truth or the observations.</summary>
public sealed class FilterParameter<T> : Parameter<T>, IFilterParameter
    where T : notnull
{
    /// <summary>Declares one that applies to the methods that take <paramref name="takenBy"/>.</summary>
    internal FilterParameter(
        int index, string name, Domain<T> domain, object? byDefault, SupportedOptions takenBy = default)
        : base(index, name, domain, byDefault)
    {
        if (takenBy != default)
            AppliesTo = run => run.Method.Supports.HasFlag(takenBy);
    }

    /// <summary>How it reaches the filter, given the options so far, its value and the whole run.</summary>
    public required Func<FilterOptions, T, Settings, FilterOptions> Set { get; init; }

    public FilterOptions ApplyTo(FilterOptions options, Settings run) =>
        run[this] is T value ? Set(options, value, run) : options;
}

public interface IAssumption
{
    Parameter Truth { get; }
}

/// <summary>What the filter believes in place of a truth parameter. Unless it is set, it is the truth's.</summary>
public sealed class Assumption<T> : Parameter<T>, IAssumption
    where T : notnull
{
    public Assumption(int index, TruthParameter<T> truth)
        : base(index, Assumed.Prefix + truth.Name, truth.Domain, byDefault: null)
    {
        Truth = truth;
        Implied = new(truth.Name, run => run.Get(truth));
        IsDeciding = truth.IsDeciding;
        Costliest = truth.Costliest;
        IsTwinOnly = true;
    }

    public Parameter Truth { get; }
}

/// <summary>Shapes a twin experiment's first ensemble, and never the truth. It has no value unless it is set.</summary>
public sealed class EnsembleStartParameter<T>(int index, string name, Domain<T> domain)
    : Parameter<T>(index, name, domain, byDefault: null)
    where T : notnull;

/// <summary>Text that sets runs apart and changes no result.</summary>
public sealed class LabelParameter(int index, string name, Domain<string> domain)
    : Parameter<string>(index, name, domain, byDefault: null);

/// <summary>A column that follows from other input, and that no file can set.</summary>
public sealed class DerivedParameter<T> : Parameter<T>
    where T : notnull
{
    [SetsRequiredMembers]
    public DerivedParameter(int index, string name, Domain<T> domain, string title)
        : base(index, name, domain, byDefault: null) => Title = title;

    public override bool IsDerived => true;
}
