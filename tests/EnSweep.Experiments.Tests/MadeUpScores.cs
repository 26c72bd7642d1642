namespace EnSweep.Experiments.Twin;

/// <summary>Scores that a test makes up.</summary>
internal static class MadeUpScores
{
    public static RunStatistics Of(double rmse, double? error, params (string Name, double? Value)[] others) =>
        new RunStatistics(_ => null).With([("rmse", rmse), ("rmse_se", error), .. others]);

    public static RunStatistics With(this RunStatistics scores, params (string Name, double? Value)[] changes)
    {
        var changed = changes.ToDictionary();
        return new(name => changed.GetValueOrDefault(name, scores[name]));
    }
}
