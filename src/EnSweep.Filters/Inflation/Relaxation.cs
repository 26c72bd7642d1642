namespace EnSweep.Filters;

/// <summary>
/// Gives back a share α of the spread that an analysis took, so that unobserved variables get no inflation. With the
/// prior anomalies A, the analysis' B, and each variable's spreads σ in them:
///   RTPP (Zhang, Snyder and Sun 2004):   B ← (1 − α)B + αA
///   RTPS (Whitaker and Hamill 2012):     Bᵢ ← Bᵢ[1 + α(σ_A/σ_B − 1)],   but not for an estimated parameter
/// </summary>
internal sealed class Relaxation(Problem problem)
{
    private readonly Vector _priorSquares = problem.Workspace.Vector(problem.Variables);
    private readonly Vector _factors = problem.Workspace.Vector(problem.Variables);
    private Matrix? _prior, _paired;
    private Procrustes? _procrustes;

    public void Apply(Matrix analysis, Matrix prior)
    {
        var toPerturbations = problem.Options.RelaxToPriorPerturbations;
        if (toPerturbations > 0)
            Elementwise.Combine(1 - toPerturbations, analysis, toPerturbations, prior, analysis);

        var toSpread = problem.Options.RelaxToPriorSpread;
        if (toSpread == 0)
            return;
        Dots.RowSquares(prior, _priorSquares.Values);
        Dots.RowSquares(analysis, _factors.Values);
        for (var i = 0; i < problem.Variables; i++)
        {
            var isRelaxed = i < problem.StateVariables && _factors[i] > 0;
            _factors[i] = isRelaxed ? 1 + toSpread * (Math.Sqrt(_priorSquares[i]) / Math.Sqrt(_factors[i]) - 1) : 1;
        }
        Elementwise.ScaleRows(_factors, analysis, analysis);
    }

    /// <summary>
    /// A for a method that never adds model error to its forecast: the forecast's anomalies, with each variable's
    /// stretched to its variance in P + Q.
    /// </summary>
    public Matrix PriorOf(Scheme scheme)
    {
        _prior ??= NewAnomalies();
        var forecast = scheme.ForecastForEstimate ?? scheme.Forecast;
        forecast.GetAnomalies(_prior);
        forecast.GetSpread(_factors.Values);
        Dots.RowSquares(_prior, _priorSquares.Values);
        for (var i = 0; i < problem.Variables; i++)
            _factors[i] = _priorSquares[i] > 0 ? _factors[i] / Math.Sqrt(_priorSquares[i]) : 0;
        Elementwise.ScaleRows(_factors, _prior, _prior);
        if (scheme.KeepsMembersPaired || problem.Options.RelaxToPriorPerturbations == 0)
            return _prior;

        // A mean of unrelated anomalies would lose spread, so A is first rotated to lie nearest to B.
        _procrustes ??= new Procrustes(problem.Workspace, problem.EnsembleRank, problem.EnsembleRank);
        _procrustes.Rotate(_prior, scheme.Analysis.Anomalies, _paired ??= NewAnomalies());
        return _paired;
    }

    private Matrix NewAnomalies() => problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank);
}
