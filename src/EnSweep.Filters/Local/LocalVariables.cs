namespace EnSweep.Filters;

/// <summary>
/// The variables and the model error of one analysis of <see cref="GeneralLocalIenkfQ"/>. On a ring, or with a full Q,
/// the analysis has all of A^q. On a geometry it has one column for each variable near it, so the cost is linear in n.
/// Variables that no analysis sees together then share a column while HA^q is found, so H must reach no further than
/// the taper.
/// </summary>
internal sealed class LocalVariables
{
    private readonly Neighbourhoods _near;
    private readonly int _shift;
    private readonly bool _isRing;
    private readonly int[]? _columnOf;

    public LocalVariables(Problem problem, NeighbourSearch places)
    {
        _isRing = problem.System.Geometry is null;
        _shift = _isRing ? problem.Options.LocalizationShift : 0;
        Centres = _isRing ? Point3.Ring(problem.Variables, _shift) : places.Variables;
        _near = _isRing ? places.Near(Centres, places.Variables) : places.Near(Centres, Centres).WithOwnFirst();
        Count = _isRing ? problem.Variables : _near.DomainSize;

        // An observation that lies nowhere may see every variable, unless it merely picks its own.
        var hasLocalH = !places.HasNowhereObservations
            || problem.System is { Observations: StridedObservations, Geometry.Observations: null };
        var sharesColumns = !_isRing && hasLocalH && !problem.Options.NoiseInEnsembleSpace
            && problem.System.ModelError is { IsDiagonal: true, IsZero: false };
        _columnOf = sharesColumns ? Colour(_near, problem.System.Geometry!.NowhereVariables) : null;
        Noise = _columnOf is null ? NoiseEnsemble.For(problem)
            : NoiseEnsemble.WithSharedColumns(IenkfQ.WithTruncatedNoise(problem), _columnOf);
        NoiseSize = sharesColumns ? _near.DomainSize : Noise.Size;
    }

    /// <summary>Where the tapers are centred at t₂.</summary>
    public Point3[] Centres { get; }

    /// <summary>The number of variables in a local matrix.</summary>
    public int Count { get; }

    public NoiseEnsemble Noise { get; }

    /// <summary>The length of an analysis's v.</summary>
    public int NoiseSize { get; }

    /// <summary>The site that an analysis owns at t₂.</summary>
    public int Target(int site) => RingDomains.Wrap((long)site + _shift, _near.Count);

    /// <summary>The row of that site in a local matrix.</summary>
    public int OwnRow(int site) => _isRing ? Target(site) : 0;

    public void GatherRows(int site, Matrix all, Matrix into)
    {
        if (_isRing)
            all.CopyTo(into);
        else
            all.CopyRowsTo(_near[site], into);
    }

    /// <summary>Copies the analysis's own columns of A^q, or of HA^q, to the last columns of the target.</summary>
    public void GatherNoise(int site, Matrix all, Matrix into)
    {
        var first = into.Columns - NoiseSize;
        if (_columnOf is null)
        {
            all.CopyBlockTo(into, to: (0, first));
            return;
        }
        var near = _near[site];
        for (var i = 0; i < into.Rows; i++)
        {
            for (var place = 0; place < NoiseSize; place++)
                into[i, first + place] = place < near.Length ? all[i, _columnOf[near[place]]] : 0;
        }
    }

    /// <summary>Writes ρ^½ for each row of a local matrix.</summary>
    public void GetRootTaper(int site, Vector into)
    {
        into.Clear();
        for (var place = 0; place < _near[site].Length; place++)
            into[_isRing ? _near[site][place] : place] = Math.Sqrt(_near.Tapers(site)[place]);
    }

    /// <summary>
    /// Greedy graph colouring: each variable gets the first column that no variable in a neighbourhood with it has.
    /// Those that lie nowhere go first, since they are in every neighbourhood but their own lists do not show it.
    /// </summary>
    private static int[] Colour(Neighbourhoods near, int[] nowhere)
    {
        int[] columnOf = new int[near.Count], lastTakenFor = new int[near.Count];
        Array.Fill(columnOf, -1);
        Array.Fill(lastTakenFor, -1);
        foreach (var variable in nowhere.Union(Enumerable.Range(0, near.Count)))
        {
            foreach (var site in near[variable])
            {
                foreach (var other in near[site])
                {
                    if (columnOf[other] >= 0)
                        lastTakenFor[columnOf[other]] = variable;
                }
            }
            columnOf[variable] = lastTakenFor.AsSpan().IndexOfAnyExcept(variable);
        }
        return columnOf;
    }
}
