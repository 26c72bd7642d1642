using static System.Runtime.InteropServices.CollectionsMarshal;

namespace EnSweep.Filters;

/// <summary>
/// One cycle's observations, for a system that has <see cref="StateSpace.Batches"/>. Each is made at a site, which is
/// one of the values of the system's H, or at a position between the variables. A filter copies what it keeps, so one
/// batch can be cleared and filled again in every cycle without allocating.
/// </summary>
public sealed class ObservationBatch
{
    /// <summary>The site of an observation that is made at a position.</summary>
    private const int NoSite = -1;

    private readonly List<Entry> _entries = [];
    private readonly List<double> _values = [];

    /// <summary>The variables that the interpolations read, and their weights, one observation after another.</summary>
    private readonly List<int> _variables = [];
    private readonly List<double> _weights = [];

    /// <summary>The number of observations.</summary>
    public int Count => _entries.Count;

    /// <summary>The observed values, in the order in which they were added. Write NaN to leave one out.</summary>
    public Span<double> Values => AsSpan(_values);

    /// <summary>Removes all observations, and keeps the memory.</summary>
    public void Clear()
    {
        _entries.Clear();
        _values.Clear();
        _variables.Clear();
        _weights.Clear();
    }

    /// <summary>Adds an observation at a site, with the variance that the system's R gives that site.</summary>
    /// <param name="site">Which of the values of the system's H it observes, from 0.</param>
    /// <param name="value">The observed value.</param>
    public void Add(int site, double value) => Add(site, value, variance: null);

    /// <summary>Adds an observation at a site. Its error keeps the correlations that the system's R gives it.</summary>
    /// <param name="site">Which of the values of the system's H it observes, from 0.</param>
    /// <param name="value">The observed value.</param>
    /// <param name="variance">The variance of its error; null for the one in the system's R.</param>
    public void Add(int site, double value, double? variance)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(site);
        RequireVariance(variance ?? 1);
        Append(new Entry(site, variance ?? double.NaN, Position: default, _variables.Count), value);
    }

    /// <summary>Adds an observation of a field at a position, interpolated linearly along each axis.</summary>
    /// <param name="field">The variables to interpolate between.</param>
    /// <param name="position">A coordinate for each dimension of the geometry.</param>
    /// <param name="value">The observed value.</param>
    /// <param name="variance">The variance of its error.</param>
    /// <exception cref="ArgumentException">The position is outside the field. The batch is left as it was.</exception>
    public void Add(FieldGrid field, ReadOnlySpan<double> position, double value, double variance)
    {
        ArgumentNullException.ThrowIfNull(field);
        RequireVariance(variance);
        field.AddCorners(position, _variables, _weights);
        Append(new Entry(NoSite, variance, Point3.Of(position), _variables.Count), value);
    }

    /// <summary>An observation's site, or −1 if it is made at a position.</summary>
    public int SiteOf(int observation) => _entries[observation].Site;

    /// <summary>The variables that an observation at a position is interpolated between. Empty for a site.</summary>
    public ReadOnlySpan<int> VariablesOf(int observation) => AsSpan(_variables)[CornersOf(observation)];

    internal ReadOnlySpan<double> WeightsOf(int observation) => AsSpan(_weights)[CornersOf(observation)];

    internal Point3 PositionOf(int observation) => _entries[observation].Position;

    /// <summary>Null if the observation takes its variance from the system's R.</summary>
    internal double? VarianceOf(int observation) => _entries[observation].Variance is > 0 and var own ? own : null;

    /// <summary>Whether the two differ only in their values.</summary>
    internal bool ObservesLike(ObservationBatch other) =>
        AsSpan(_entries).SequenceEqual(AsSpan(other._entries))
        && AsSpan(_variables).SequenceEqual(AsSpan(other._variables))
        && AsSpan(_weights).SequenceEqual(AsSpan(other._weights));

    internal void CopyTo(ObservationBatch target)
    {
        target.Clear();
        target._entries.AddRange(_entries);
        target._values.AddRange(_values);
        target._variables.AddRange(_variables);
        target._weights.AddRange(_weights);
    }

    /// <summary>Saves all but the values. Only an empty batch can be restored into.</summary>
    internal void SaveOrRestore(Archive archive)
    {
        var count = archive.SavedOrRestored(Count);
        for (var i = 0; i < count; i++)
        {
            var (site, variance, (x, y, z), end) = archive.IsRestoring ? default : _entries[i];
            var entry = new Entry(
                archive.SavedOrRestored(site - NoSite) + NoSite,
                archive.SavedOrRestored(variance),
                new Point3(archive.SavedOrRestored(x), archive.SavedOrRestored(y), archive.SavedOrRestored(z)),
                archive.SavedOrRestored(end));
            if (archive.IsRestoring)
                Append(entry, value: 0);
            if (entry.End < StartOf(i))
                throw new InvalidDataException("The saved state is damaged.");
        }
        for (var corner = 0; corner < StartOf(count); corner++)
        {
            var variable = archive.SavedOrRestored(archive.IsRestoring ? 0 : _variables[corner]);
            var weight = archive.SavedOrRestored(archive.IsRestoring ? 0 : _weights[corner]);
            if (!archive.IsRestoring)
                continue;
            _variables.Add(variable);
            _weights.Add(weight);
        }
    }

    private void RequireVariance(double variance)
    {
        if (!(variance > 0 && double.IsFinite(variance)))
        {
            throw new ArgumentException(
                $"Observation {Count + 1} has the variance {variance}, but a variance must be positive and finite.");
        }
    }

    private void Append(Entry entry, double value)
    {
        _entries.Add(entry);
        _values.Add(value);
    }

    private int StartOf(int observation) => observation == 0 ? 0 : _entries[observation - 1].End;

    private Range CornersOf(int observation) => StartOf(observation).._entries[observation].End;

    /// <summary>An observation. Its variance is NaN if it has none of its own, and its corners stop at End.</summary>
    private readonly record struct Entry(int Site, double Variance, Point3 Position, int End);
}
