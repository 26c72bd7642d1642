using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Tuning;

/// <summary>The candidates are compared after this many blocks of cycles, and at most so many go on.</summary>
internal readonly record struct Milestone(int Blocks, int Places)
{
    public int Cycle => Blocks * TwinExperiment.TraceBlock;

    /// <summary>The comparison skips the first blocks, in which the filter is still converging.</summary>
    public int FirstBlock => Math.Min(Blocks / 6, 4);
}

/// <summary>An estimate of a future round: so many runs each go so many cycles further.</summary>
public readonly record struct RoundEstimate(double Runs, int Cycles);

/// <summary>
/// The milestones of a cell's race. Two parameters can stand in for each other, which gives a ridge of near ties that
/// no test separates. So the places are limited, unless only the inflation is tuned.
/// </summary>
internal sealed class Schedule
{
    /// <summary>The estimated share of the leader's rivals that survive the first and each later milestone.</summary>
    private const double FirstSurvival = 0.25, LaterSurvival = 0.6;

    /// <summary>The estimated share of places filled. All would double the work, so √2 − 1 errs least.</summary>
    private const double PlacesFilled = 0.41;

    private static readonly Milestone[] Limited =
        [new(6, 16), new(12, 8), new(24, 4), new(48, 2), new(96, 2), new(192, 1)];

    private readonly int _end;

    public Schedule(RunSpec run, Tune tune)
    {
        _end = run.TotalCycles;
        IsLimited = tune.Keys.Any(key => key != Catalog.Inflation && run[key] is not null);
        Milestones =
        [
            .. Limited.TakeWhile(milestone => 2L * milestone.Cycle <= _end)
                .Select(milestone => IsLimited ? milestone : milestone with { Places = int.MaxValue }),
        ];
    }

    public bool IsLimited { get; }

    /// <summary>The milestones up to half the run's length.</summary>
    public IReadOnlyList<Milestone> Milestones { get; }

    /// <summary>The share of an exhaustive sweep's cycles that a race of so many candidates typically takes.</summary>
    public double ExpectedShare(int candidates) => Milestones is [var first, ..]
        ? (first.Cycle + (RoundsFrom(first, candidates, 1).Sum(next => next.Runs * next.Cycles) / candidates)) / _end
        : 1;

    /// <summary>The rounds that are likely to follow once so many candidates have reached the milestone.</summary>
    public IEnumerable<RoundEstimate> RoundsFrom(Milestone reached, int candidates, double seeds)
    {
        var rivals = candidates - 1.0;
        foreach (var (i, milestone) in Milestones.Index().SkipWhile(milestone => milestone.Item != reached))
        {
            rivals = Math.Min(rivals * (i == 0 ? FirstSurvival : LaterSurvival), (milestone.Places - 1) * PlacesFilled);
            var next = i + 1 < Milestones.Count ? Milestones[i + 1].Cycle : _end;
            yield return new RoundEstimate((1 + rivals) * seeds, next - milestone.Cycle);
        }
    }
}
