namespace EnSweep.Assimilation;

/// <summary>Counts the model's steps between rows. Without <c>time_step</c> it only warns of uneven times.</summary>
/// <param name="step">Null if each row is one cycle.</param>
/// <param name="start">The ensemble's time.</param>
/// <param name="stepsInCycle">T, the steps to a row whose time does not count.</param>
/// <param name="usualGap">The usual gap between rows, as <see cref="Moment.Since"/> gives it.</param>
/// <param name="cure">Says what to do if the times were misread.</param>
internal sealed class StepCounter(
    TimeStep? step, EnsembleTime start, int stepsInCycle, double? usualGap, Func<string> cure)
{
    public const int MaxSteps = 1_000_000;

    /// <summary>Months differ in length by less than this factor, and a missed cycle by more.</summary>
    private const double Uneven = 1.4;

    private const string RepeatCure =
        "If a part of the time was left out, name all its columns under 'time'; for local time, set 'time_zone'.";

    private readonly WarningGroup _gaps = new(), _reversals = new(), _repeats = new(), _misfits = new();
    private bool _isFirst = true;

    public EnsembleTime Clock { get; private set; } = start;

    public IEnumerable<string> Warnings =>
        ((WarningGroup[])[_gaps, _reversals, _repeats, _misfits]).SelectMany(kind => kind.Lines);

    private string Before => _isFirst ? $"the ensemble's, {Clock.Time}" : "the one before";

    /// <summary>The model's steps up to the next row.</summary>
    /// <param name="time">The row's time. With <c>time_step</c>, it must be in that step's unit.</param>
    /// <param name="subject">Starts a message on the row: "y.csv:5: the time '3'".</param>
    public int Advance(Moment? time, Func<string> subject)
    {
        var (steps, lead) = (stepsInCycle, 0.0);
        if (step is null)
            Watch(time?.Since(Clock.Time), subject);
        else if (Clock.Time is { } earlier && step.Measures(earlier))
            (steps, lead) = Count(step.StepsBetween(earlier, time!), step.Tolerance, subject);
        Clock = new EnsembleTime(time, lead);
        _isFirst = false;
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

    /// <summary>steps = round(elapsed + lead). The remainder is the next lead, so the model never drifts.</summary>
    private (int Steps, double Lead) Count(double elapsed, double tolerance, Func<string> subject)
    {
        if (elapsed < 0)
        {
            throw new BadInputException(
                $"{subject()} is earlier than {Before}, and a model cannot step back. "
                + (_isFirst ? "Start after the rows that have been assimilated. " : "Sort the rows by time. ")
                + cure());
        }

        var steps = Math.Max(0, Math.Round(elapsed + Clock.Lead, MidpointRounding.AwayFromZero));
        if (steps > MaxSteps)
        {
            throw new BadInputException(
                $"{subject()} is {steps:N0} steps after {Before}; the limit is {MaxSteps:N0}. "
                + $"Check the time, and the unit of 'time_step'. {cure()}");
        }

        // Adding zero turns −0 into 0.
        var lead = Math.Round(elapsed + Clock.Lead - steps, 6) + 0.0;
        if (elapsed == 0)
        {
            _repeats.Add(() => $"{subject()} is the same as {Before}, so both rows observe one state. "
                + $"Check that it is no copy, and no other station's. {RepeatCure}");
        }
        else if (Math.Abs(lead) > tolerance)
        {
            _misfits.Add(() => $"{subject()} falls between two model steps, and is moved by {-lead:0.##} of a step to "
                + "the nearest. If that matters, give the model a shorter step.");
        }

        return ((int)steps, lead);
    }
}
