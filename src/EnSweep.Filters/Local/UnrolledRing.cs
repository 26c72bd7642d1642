using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// Values at every site, laid out in a line that goes on past the ring's end. Eight neighbouring analyses then find
/// the same place of their windows side by side.
/// </summary>
internal sealed class UnrolledRing(Workspace workspace, Ring ring, int sites, int valuesPerSite)
{
    private readonly Matrix _line = workspace.Matrix(valuesPerSite, sites + ring.Window + Batch.Lanes);

    /// <summary>Takes a matrix with a row for each site, or a vector with an entry for each.</summary>
    public void Set(Matrix bySite)
    {
        var values = bySite.Storage;
        var step = bySite is Vector ? 1 : bySite.Stride;
        for (int j = 0, first = ring.InWindow(0, 0); j < valuesPerSite; j++)
        {
            var line = _line.Row(j);
            for (int at = 0, site = first; at < line.Length; at++, site = site + 1 == sites ? 0 : site + 1)
                line[at] = values[site * step + j];
        }
    }

    /// <summary>The windows of the analyses from a given one on.</summary>
    public void Gather(int firstSite, Batch into) => Batched.Slide(_line, firstSite, into);
}
