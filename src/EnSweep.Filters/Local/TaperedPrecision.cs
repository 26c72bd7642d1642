using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>One site's (Rⁱ)⁻¹ = ρ^½R⁻¹ρ^½, where the taper ρ falls with each observation's distance.</summary>
internal sealed class TaperedPrecision(Workspace workspace, StateSpace system, Ring ring) : IPrecision
{
    private readonly ILocatedObservations _observations = system.Observations as ILocatedObservations
        ?? throw new ArgumentException(
            "The local filter must know where each observation is made, and this observation operator does not say. " +
            "Use a global method, or implement ILocatedObservations.");

    private readonly Precision _untapered = new(workspace, system.ObservationError);
    private readonly Vector _rootTaper = workspace.Vector(system.Observations.Size);
    private readonly Vector _taperedVector = workspace.Vector(system.Observations.Size);
    private Matrix? _tapered;

    public void Follow(Readings readings) => _untapered.Follow(readings);

    public void CentreOn(int site)
    {
        for (var i = 0; i < _rootTaper.Length; i++)
            _rootTaper[i] = Math.Sqrt(ring.Taper(site, _observations.SiteOf(i)));
    }

    public void Weigh(Matrix x, Matrix into)
    {
        _tapered ??= workspace.Matrix(x.Rows, x.Columns);
        Elementwise.ScaleRows(_rootTaper, x, _tapered);
        _untapered.Weigh(_tapered, into);
        Elementwise.ScaleRows(_rootTaper, into, into);
    }

    public void Whiten(Matrix x, Matrix into)
    {
        var tapered = x is Vector ? _taperedVector : _tapered ??= workspace.Matrix(x.Rows, x.Columns);
        Elementwise.ScaleRows(_rootTaper, x, tapered);
        _untapered.Whiten(tapered, into);
    }
}
