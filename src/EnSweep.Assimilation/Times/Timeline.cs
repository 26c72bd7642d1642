using EnSweep.Input;

namespace EnSweep.Assimilation;

/// <summary>Follows the rows' times. With <c>time_step</c> they give the model's steps; else warnings.</summary>
/// <param name="step">Null if each row is one cycle.</param>
/// <param name="start">Of the ensemble.</param>
/// <param name="stepsInCycle">T.</param>
/// <param name="usualGap">Between rows, as <see cref="Moment.Since"/> gives it.</param>
/// <param name="cure">Says what to do if the times were misread.</param>
internal sealed class Timeline(TimeStep? step, Clock start, int stepsInCycle, double? usualGap, Func<string> cure)
{
    public const int MostSteps = 1_000_000;

    /// <summary>Months differ in length by less than this factor, and a missed cycle by more.</summary>
    private const double Uneven = 1.4;

    private const string RepeatCure =
        "If a part of the time was left out, name all its columns under 'time'; for local time, set 'time_zone'.";

    private readonly Tally _gaps = new(), _reversals = new(), _repeats = new(), _misfits = new();
    private bool _isFirst = true;

    public Clock Clock { get; private set; } = start;

    public IEnumerable<string> Doubts =>
        ((Tally[])[_gaps, _reversals, _repeats, _misfits]).SelectMany(kind => kind.Lines);

    private string Before => _isFirst ? $"the ensemble's, {Clock.Time}" : "the one before";

    /// <summary>The model's steps up to the next row.</summary>
    /// <param name="time">With <c>time_step</c>, one that it measures.</param>
    /// <param name="subject">Starts a message on the row: "y.csv:5: the time '3'".</param>
    public int Advance(Moment? time, Func<string> subject)
    {
        var (steps, lead) = (stepsInCycle, 0.0);
        if (step is null)
            Watch(time?.Since(Clock.Time), subject);
        else if (Clock.Time is { } earlier && step.Measures(earlier))
            (steps, lead) = Count(step.StepsBetween(earlier, time!), step.Slack, subject);
        (Clock, _isFirst) = (new Clock(time, lead), false);
        return steps;
    }

    private void Watch(double? gap, Func<string> subject)
    {
        if (gap <= 0)
        {
            (gap < 0 ? _reversals : _repeats).Add(() => $"{subject()} is not later than {Before}. "
                + $"Each row is one cycle, whatever its time. Check the order of the rows. {RepeatCure}");
        }
        else if (gap > Uneven * usualGap || usualGap > Uneven * gap)
        {
            _gaps.Add(() => $"{subject()} breaks the rhythm: the gap from {Before} is {gap / usualGap:0.##} times the "
                + "usual, but each row is one cycle. Set 'time_step', and the model takes the steps between rows.");
        }
    }

    /// <summary>What rounding leaves over is carried on, so that the model never drifts from the rows' times.</summary>
    private (int Steps, double Lead) Count(double elapsed, double slack, Func<string> subject)
    {
        if (elapsed < 0)
        {
            throw new BadInputException(
                $"{subject()} is earlier than {Before}, and a model cannot step back. "
                + (_isFirst ? "Start after the rows that have been assimilated. " : "Sort the rows by time. ") + cure());
        }

        var steps = Math.Max(0, Math.Round(elapsed + Clock.Lead, MidpointRounding.AwayFromZero));
        if (steps > MostSteps)
        {
            throw new BadInputException(
                $"{subject()} is {steps:N0} steps after {Before}; the limit is {MostSteps:N0}. "
                + $"Check the time, and the unit of 'time_step'. {cure()}");
        }

        // Adding zero turns −0 into 0.
        var lead = Math.Round(elapsed + Clock.Lead - steps, 6) + 0.0;
        if (elapsed == 0)
        {
            _repeats.Add(() => $"{subject()} is the same as {Before}, so both rows observe one state. "
                + $"Check that it is no copy, and no other station's. {RepeatCure}");
        }
        else if (Math.Abs(lead) > slack)
        {
            _misfits.Add(() => $"{subject()} falls between two model steps, and is moved by {-lead:0.##} of a step to "
                + "the nearest. If that matters, give the model a shorter step.");
        }

        return ((int)steps, lead);
    }
}
