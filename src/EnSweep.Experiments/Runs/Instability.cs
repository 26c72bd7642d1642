using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Runs;

/// <summary>What to advise when a model blows up by itself, which no setting of the filter can cure.</summary>
public static class Instability
{
    /// <summary>Whether an attempt diverged for this reason because of its truth.</summary>
    public static bool IsOfTruth(string? reason) =>
        reason?.StartsWith(TwinExperiment.TruthBlewUp, StringComparison.Ordinal) ?? false;

    /// <summary>Completes "Try …"; null if the model has no time step that EnSweep can shorten.</summary>
    /// <param name="run">The run.</param>
    /// <param name="model">The key of the true model or of the assumed one.</param>
    public static string? CureFor(RunSpec run, Parameter<string> model)
    {
        var kind = model == Catalog.Model ? run.Settings.BuiltInTruth : run.Settings.BuiltInAssumed;
        return run.Settings.Models.Equations.GetValueOrDefault(run.Get(model)) switch
        {
            { IsMap: true } => null,
            { } => "a smaller dt or more substeps",
            null => kind is null ? null : "a smaller dt",
        };
    }

    /// <summary>The note on a cell whose truth, given as equations, blew up; null for any other cell.</summary>
    public static string? NoteOn(RunSpec run, IEnumerable<Attempt> attempts) =>
        run.Settings.Models.Equations.ContainsKey(run.Get(Catalog.Model))
            && attempts.Any(each => IsOfTruth(each.Reason))
            ? "the truth blew up: " + (CureFor(run, Catalog.Model) is { } cure ? $"try {cure}" : "check the equations")
            : null;
}
