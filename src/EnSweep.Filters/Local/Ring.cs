namespace EnSweep.Filters;

/// <summary>The sites of the local filter, on a ring, and the taper between them.</summary>
internal sealed class Ring(int sites, double length, int shift)
{
    /// <summary>The number of sites to which an analysis gives weight.</summary>
    public int Window { get; } = (int)Math.Min(sites, 2 * Math.Ceiling(2 * length) - 1);

    /// <summary>The place of an analysis's own site in its window.</summary>
    public int Centre => Window / 2;

    /// <summary>Gaspari and Cohn (1999), eq. (4.10), at z = distance / c.</summary>
    public static double GaspariCohn(double z) => z switch
    {
        <= 1 => 1 + z * z * (-5.0 / 3 + z * (5.0 / 8 + z * (0.5 - z / 4))),
        < 2 => Math.Max(0, 4 + z * (-5 + z * (5.0 / 3 + z * (5.0 / 8 + z * (-0.5 + z / 12)))) - 2 / (3 * z)),
        _ => 0,
    };

    /// <summary>
    /// The site that an analysis owns at t₂, and centres its taper on: where the flow takes its site at t₁.
    /// </summary>
    public int Target(int site) => Wrap((long)site + shift);

    /// <summary>The site at a place in the window of an analysis.</summary>
    public int InWindow(int site, int place) => Wrap(Target(site) - Centre + place);

    /// <summary>The weight that an analysis gives to a site at t₂.</summary>
    public double Taper(int site, int other)
    {
        var distance = Wrap(other - Target(site));
        return GaspariCohn(Math.Min(distance, sites - distance) / length);
    }

    private int Wrap(long site) => (int)((ulong)site < (ulong)sites ? site : (site % sites + sites) % sites);
}
