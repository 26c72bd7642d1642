namespace EnSweep.Filters;

/// <summary>Domains on a ring of evenly spaced sites. All have the same taper, and neighbours slide by one.</summary>
internal sealed class Ring : IDomains
{
    private readonly int _sites, _shift;
    private readonly Batch _tapers;

    public Ring(int sites, double length, int shift)
    {
        (_sites, _shift, Window) = (sites, shift, (int)Math.Min(sites, 2 * Math.Ceiling(2 * length) - 1));
        _tapers = new Batch(Window, 1);
        double[] taper =
            [.. Enumerable.Range(-Centre, Window).Select(gap => Neighbourhoods.GaspariCohn(Math.Abs(gap) / length))];
        for (var lane = 0; lane < Batch.Lanes; lane++)
            _tapers.SetLane(lane, taper);
    }

    public int Window { get; }

    public int Centre => Window / 2;

    public static int Wrap(long site, int sites) =>
        (int)((ulong)site < (ulong)sites ? site : (site % sites + sites) % sites);

    public int Target(int site) => Wrap((long)site + _shift, _sites);

    public void GetTapers(int firstSite, Batch into) => _tapers.CopyTo(into);

    public IWindows Windows(Workspace workspace, int valuesPerPoint) => new Unrolled(
        workspace.Matrix(valuesPerPoint, _sites + Window + Batch.Lanes), Wrap(Target(0) - Centre, _sites), _sites);

    /// <summary>
    /// The values in a line that goes on past the ring's end. Eight neighbouring analyses then find the same place of
    /// their windows side by side.
    /// </summary>
    private sealed class Unrolled(Matrix lines, int first, int sites) : IWindows
    {
        public void Set(Matrix byPoint)
        {
            Span<double> values = byPoint.Storage, all = lines.Storage;
            int step = byPoint is Vector ? 1 : byPoint.Stride, count = lines.Rows, stride = lines.Stride;
            for (int place = 0, site = first; place < lines.Columns; place++, site = site + 1 == sites ? 0 : site + 1)
            {
                var at = place;
                foreach (var value in values.Slice(site * step, count))
                {
                    all[at] = value;
                    at += stride;
                }
            }
        }

        public void Gather(int firstSite, Batch into) => Batched.Slide(lines, firstSite, into);
    }
}
