namespace EnSweep.Filters;

/// <summary>Lists for each centre the points within reach of its taper, in ascending order.</summary>
internal sealed class Neighbourhoods(int[] starts, int[] points, double[] tapers) : IDomains
{
    public int Count => starts.Length - 1;

    public int DomainSize { get; } = Math.Max(1, starts.Zip(starts.Skip(1), (start, end) => end - start).Max());

    /// <summary>A site is first in its own list after <see cref="WithOwnFirst"/>.</summary>
    public int OwnPlace => 0;

    public ReadOnlySpan<int> this[int centre] => points.AsSpan(starts[centre]..starts[centre + 1]);

    /// <summary>The taper of Gaspari and Cohn (1999, equation 4.10), at z = distance/c.</summary>
    public static double GaspariCohn(double z) => z switch
    {
        <= 1 => 1 + z * z * (-5.0 / 3 + z * (5.0 / 8 + z * (0.5 - z / 4))),
        < 2 => Math.Max(0, 4 + z * (-5 + z * (5.0 / 3 + z * (5.0 / 8 + z * (-0.5 + z / 12)))) - 2 / (3 * z)),
        _ => 0,
    };

    public ReadOnlySpan<double> Tapers(int centre) => tapers.AsSpan(starts[centre]..starts[centre + 1]);

    /// <summary>Where the centres are the points themselves, moves each to the front of its own list.</summary>
    public Neighbourhoods WithOwnFirst()
    {
        for (var site = 0; site < Count; site++)
        {
            var (first, own) = (starts[site], starts[site] + this[site].IndexOf(site));
            (points[first], points[own]) = (points[own], points[first]);
            (tapers[first], tapers[own]) = (tapers[own], tapers[first]);
        }
        return this;
    }

    public int Target(int site) => site;

    public void GetTapers(int firstSite, Batch into)
    {
        into.Clear();
        for (var lane = 0; lane < Batch.Lanes; lane++)
            into.SetLane(lane, Tapers((firstSite + lane) % Count));
    }

    public IDomainValues NewValues(Workspace workspace, int valuesPerPoint) => new IndexedValues(this, valuesPerPoint);

    private sealed class IndexedValues(Neighbourhoods neighbourhoods, int width) : IDomainValues
    {
        private Matrix _byPoint = null!;

        public void Set(Matrix byPoint) => _byPoint = byPoint;

        public void Gather(int firstSite, Batch into)
        {
            into.Clear();
            var source = _byPoint.Storage;
            var step = _byPoint is Vector ? 1 : _byPoint.Stride;
            for (var lane = 0; lane < Batch.Lanes; lane++)
            {
                var near = neighbourhoods[(firstSite + lane) % neighbourhoods.Count];
                for (var place = 0; place < near.Length; place++)
                    into.SetLane(lane, source.Slice(near[place] * step, width), place * width);
            }
        }
    }
}
