using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Tuning;

/// <summary>Where the field is compared, after so many blocks, and how many may go on from there at most.</summary>
internal readonly record struct Mark(int Blocks, int Places)
{
    public int Cycle => Blocks * TwinExperiment.TraceBlock;

    /// <summary>The first blocks hold the filter's start from a climatological error.</summary>
    public int FirstBlock => Math.Min(Blocks / 6, 4);
}

/// <summary>A guess at a round to come: so many runs go so many cycles further.</summary>
internal readonly record struct Round(double Runs, int Cycles);

/// <summary>
/// The marks of a cell's race. Two parameters can stand in for each other, which gives a whole ridge of near ties that
/// no test would part. So the places are limited, unless the inflation alone is tuned.
/// </summary>
internal sealed class Course
{
    /// <summary>A guess at the share of the leader's rivals that outlast the first mark, and each later one.</summary>
    private const double FirstSurvival = 0.25, LaterSurvival = 0.6;

    /// <summary>To fill the rivals' places doubles the work left, so guessing √2 − 1 errs alike both ways.</summary>
    private const double Taken = 0.41;

    private static readonly Mark[] Limited = [new(6, 16), new(12, 8), new(24, 4), new(48, 2), new(96, 2), new(192, 1)];

    private readonly int _end;

    public Course(RunSpec run, Tune tune)
    {
        _end = run.TotalCycles;
        IsLimited = tune.Keys.Any(key => key != Catalog.Inflation && run[key] is not null);
        Marks =
        [
            .. Limited.TakeWhile(mark => 2L * mark.Cycle <= _end)
                .Select(mark => IsLimited ? mark : mark with { Places = int.MaxValue }),
        ];
    }

    public bool IsLimited { get; }

    /// <summary>Those up to half the run's length.</summary>
    public IReadOnlyList<Mark> Marks { get; }

    /// <summary>The share of an exhaustive sweep's cycles that a race of so many candidates typically takes.</summary>
    public double ExpectedShare(int entrants) => Marks is [var first, ..]
        ? (first.Cycle + (RoundsFrom(first, entrants, seeds: 1).Sum(next => next.Runs * next.Cycles) / entrants)) / _end
        : 1;

    /// <summary>What is likely to follow once so many entrants have reached the mark.</summary>
    public IEnumerable<Round> RoundsFrom(Mark reached, int entrants, double seeds)
    {
        var rivals = entrants - 1.0;
        foreach (var (i, mark) in Marks.Index().SkipWhile(mark => mark.Item != reached))
        {
            rivals = Math.Min(rivals * (i == 0 ? FirstSurvival : LaterSurvival), (mark.Places - 1) * Taken);
            var next = i + 1 < Marks.Count ? Marks[i + 1].Cycle : _end;
            yield return new Round((1 + rivals) * seeds, next - mark.Cycle);
        }
    }
}
