using System.Globalization;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;

namespace EnSweep.Reporting.Claims;

/// <summary>A score from the literature.</summary>
/// <param name="Run">Its settings. The seed and the length mean nothing.</param>
/// <param name="Rmse">As recorded.</param>
/// <param name="Source">DAPPER's set-up that records it.</param>
internal sealed record RecordedScore(RunSpec Run, double Rmse, string Source);

/// <summary>A recorded score beside the runs of its settings, one for each seed.</summary>
internal sealed record Reproduction(RecordedScore Recorded, IReadOnlyList<Attempt> Runs)
{
    /// <summary>Recorded scores have two digits, and come from short runs.</summary>
    public const double Tolerance = 0.1;

    /// <summary>In rising order, and infinite for a run that diverged.</summary>
    public IReadOnlyList<double> Scores { get; } =
        [.. Runs.Select(run => run.Statistics?.Rmse ?? double.PositiveInfinity).Order()];

    /// <summary>A recorded run is one that kept the truth, so a seed that lost it must not decide.</summary>
    public double Median => (Scores[(Scores.Count - 1) / 2] + Scores[Scores.Count / 2]) / 2;

    public double Excess => Median / Recorded.Rmse - 1;

    public bool Agrees => Math.Abs(Excess) <= Tolerance;
}

/// <summary>The scores that stand in the comments of the built-in sweep <c>benchmarks</c>.</summary>
internal static class RecordedScores
{
    private const string Name = "benchmarks";

    public static IReadOnlyList<RecordedScore> All { get; } = Read(BuiltInSweeps.Find(Name)!);

    /// <summary>Those that the attempts repeat, at any length and with any seeds.</summary>
    public static List<Reproduction> In(IEnumerable<Attempt> attempts)
    {
        var bySettings = attempts
            .Where(attempt => attempt.Run[Catalog.Q] is 0.0)
            .Where(attempt => attempt.Status is AttemptStatus.Completed or AttemptStatus.Diverged)
            .GroupBy(attempt => attempt.Run.Id, (_, tries) => tries.MaxBy(attempt => attempt.Number)!)
            .ToLookup(attempt => KeyOf(attempt.Run));
        return bySettings.Count == 0 ? [] :
        [
            .. All.Select(score => new Reproduction(score, [.. bySettings[KeyOf(score.Run)]]))
                .Where(reproduction => reproduction.Runs.Count > 0),
        ];
    }

    private static string KeyOf(RunSpec run) => new RunSpec(run.Settings.With(Catalog.Seed, 0), 0, 0).Id;

    private static List<RecordedScore> Read(string text)
    {
        var (sweep, lines) = (SweepReader.Read(text, Name, new Dictionary<string, NoiseMatrix>()), text.Split('\n'));
        return
        [
            .. from grid in sweep.Grids
               let note = lines[grid.Place.Line - 1].Split("# ")[1].Split(' ')
               select new RecordedScore(
                   sweep.RunsOf(grid).First(), double.Parse(note[0], CultureInfo.InvariantCulture), note[1].Trim()),
        ];
    }
}
