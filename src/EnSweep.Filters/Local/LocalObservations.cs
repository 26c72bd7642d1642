namespace EnSweep.Filters;

/// <summary>
/// The observations of one local analysis, and their tapered precision ρ^½R⁻¹ρ^½, where ρ falls with distance. With a
/// diagonal R only the near observations are gathered. A full R ties them together, so all are kept.
/// </summary>
internal sealed class LocalObservations : IPrecision
{
    private readonly Workspace _workspace;
    private readonly Neighbourhoods _near;
    private readonly Precision _whole;
    private readonly DiagonalPrecision? _gathered;
    private readonly Vector _rootTaper, _taperedVector;
    private Matrix? _tapered;
    private int _site;

    /// <param name="problem">Gives R.</param>
    /// <param name="near">The observations near each site.</param>
    /// <param name="whole">R⁻¹, which the caller keeps up to date.</param>
    public LocalObservations(Problem problem, Neighbourhoods near, Precision whole)
    {
        _workspace = problem.Workspace;
        _near = near;
        _whole = whole;
        Count = problem.Observing.HasIndependentErrors ? Extent.Changing(near.DomainSize) : problem.Observations;
        _gathered = problem.Observing.HasIndependentErrors ? new(_workspace, Count) : null;
        _rootTaper = _workspace.Vector(Count);
        _taperedVector = _workspace.Vector(Count);
    }

    /// <summary>The number of observations in a local matrix. <see cref="CentreOn"/> may change it.</summary>
    public Extent Count { get; }

    private IPrecision Untapered => (IPrecision?)_gathered ?? _whole;

    public void CentreOn(int site)
    {
        _site = site;
        if (_gathered is not null)
            Count.Value = Math.Max(_near.DomainSize, _near[site].Length);
        _rootTaper.Clear();
        for (var place = 0; place < _near[site].Length; place++)
            _rootTaper[_gathered is null ? _near[site][place] : place] = Math.Sqrt(_near.Tapers(site)[place]);
        if (_gathered is not null)
            Gather(_whole.Diagonal, _gathered.Weights);
    }

    /// <summary>Copies the local rows of a matrix, or entries of a vector.</summary>
    public void Gather(Matrix all, Matrix into)
    {
        if (_gathered is null)
            all.CopyTo(into);
        else
            all.CopyRowsTo(_near[_site], into);
    }

    public void Multiply(Matrix x, Matrix into)
    {
        Untapered.Multiply(Tapered(x), into);
        Elementwise.ScaleRows(_rootTaper, into, into);
    }

    public void Whiten(Matrix x, Matrix into) => Untapered.Whiten(Tapered(x), into);

    private Matrix Tapered(Matrix x)
    {
        var tapered = x is Vector ? _taperedVector : _tapered ??= _workspace.Matrix(Count, x.Columns);
        Elementwise.ScaleRows(_rootTaper, x, tapered);
        return tapered;
    }
}
