namespace EnSweep.Experiments.Scoring;

/// <summary>Scores that a test makes up.</summary>
internal static class MadeUpScores
{
    public static RunScores Of(double rmse, double? error, params (string Name, double? Value)[] others) =>
        new RunScores(_ => null).With([("rmse", rmse), ("rmse_se", error), .. others]);

    public static RunScores With(this RunScores scores, params (string Name, double? Value)[] changes)
    {
        var changed = changes.ToDictionary();
        return new(name => changed.GetValueOrDefault(name, scores[name]), [.. scores.Names, .. changed.Keys]);
    }
}
