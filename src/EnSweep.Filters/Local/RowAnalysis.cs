namespace EnSweep.Filters;

/// <summary>An analysis in ensemble space that only some variables take: xᵢ + aᵢw and aᵢD^½, row by row.</summary>
internal sealed class RowAnalysis(Problem problem, IStep step)
{
    private readonly Iterate _iterate = new(problem.Workspace, problem.EnsembleRank);
    private readonly Vector _row = problem.Workspace.Vector(problem.EnsembleRank);
    private readonly Vector _transformed = problem.Workspace.Vector(problem.EnsembleRank);

    /// <summary>Finds w and D^½.</summary>
    public void Solve(Matrix sensitivities, IPrecision precision, Vector innovation)
    {
        _iterate.W.Clear();
        step.Step(_iterate, sensitivities, precision, innovation);
    }

    public void Apply(ReadOnlySpan<int> variables, Moments prior, Moments into)
    {
        foreach (var variable in variables)
        {
            prior.Anomalies.Row(variable).CopyTo(_row.Values);
            into.Mean[variable] = prior.Mean[variable] + Dots.Inner(_row, _iterate.W);
            Product.TransposeApply(_iterate.Root, _row, _transformed);
            _transformed.Values.CopyTo(into.Anomalies.Row(variable));
        }
    }
}
