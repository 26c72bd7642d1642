using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Input.Tables;
using EnSweep.Programs;

namespace EnSweep.Assimilation;

/// <summary>A column of the observations, as the filter sees it.</summary>
/// <param name="Name">The column's, or else that of what it observes.</param>
/// <param name="Row">Of H.</param>
/// <param name="Site">The variable at which it lies. Null if the model's own operator does not say.</param>
/// <param name="Variance">Of its error.</param>
internal sealed record Sensor(string Name, int Row, int? Site, double Variance);

/// <summary>The system to be filtered, once the columns of the observations are matched with the state.</summary>
internal sealed class Setup
{
    public Setup(FilterFile file, RunSpec run, LoadedModel model, EnsembleFile start, Func<TableHints, RowSource> open)
    {
        var (system, stride) = (SystemBuilder.SystemOf(run, model), run.Get(Catalog.ObsStride));
        Observables ObservablesOf(EnsembleFile names) => new(system, model.Observations is not null, stride, names);

        var width = ObservablesOf(start).Width;
        var source = open(file.Keys.Hints(width, start.VariableNames.Concat(start.OwnNames)));
        Layout = new Layout(source);
        var ownNames = (Layout.Names ?? []).Where(name => name != "" && !ColumnNames.IsKnown(name));
        Start = start.ConfirmedBy([.. ownNames, .. file.VariablesMentioned]);
        var observables = ObservablesOf(Start);
        if (run.Method.IsLocal && observables.Sites is null && system.Geometry?.Observations is null)
            throw new BadInputException(OwnObservations.SitesAreNeeded);
        Choice = new ColumnChoice(Layout, observables, file.Keys, start.Stamp.Clock.Time);

        // The whole state as H, with the other values missing, is exactly an H of the chosen variables.
        var keepsStride = Choice.Pairings.All(pairing => pairing.Observable % observables.Stride == 0);
        var step = keepsStride ? observables.Stride : 1;
        if (!keepsStride)
        {
            var whole = OwnObservations.Of(model, 1, run.Get(Catalog.ObsSquare));
            system = system with { Observations = whole, Geometry = model.Geometry };
            Notes.Add($"'obs_stride' has no effect, since {Choice.Describe()}.");
        }

        var errors = ErrorsOf(file, run);
        Sensors =
        [
            .. Choice.Pairings.Select((pairing, i) => new Sensor(
                Choice.NameOf(pairing),
                pairing.Observable / step,
                observables.Sites?[pairing.Observable],
                errors[i, i])),
        ];
        int[] rows = [.. Sensors.Select(sensor => sensor.Row)];
        System = system with
        {
            ObservationError = ObservationErrors.Widen(errors, rows, system.Observations.Size),
            Scales = file.ScalesOf(Start.VariableNames) ?? system.Scales,
        };
        NoteColumns();
    }

    /// <summary>Of the observations.</summary>
    public Layout Layout { get; }

    public ColumnChoice Choice { get; }

    public EnsembleFile Start { get; }

    public StateSpace System { get; }

    /// <summary>One for each value of a row.</summary>
    public IReadOnlyList<Sensor> Sensors { get; }

    /// <summary>Choices that were made for the user.</summary>
    public List<string> Notes { get; } = [];

    private Covariance ErrorsOf(FilterFile file, RunSpec run)
    {
        if (file.ObsVariances is not { } node)
            return Covariance.ScaledIdentity(Choice.Pairings.Count, run.Get(Catalog.ObsVariance));
        var errors = ObservationErrors.Read(node, file.Folder, Choice, out var wentByOrder);
        if (wentByOrder && !Choice.Pairings.SequenceEqual(Choice.Pairings.OrderBy(pairing => pairing.Observable)))
        {
            Notes.Add($"{node.Place}: 'obs_variance' follows the order of the columns, which is not the ensemble's: "
                + $"{Listing.Quoted(Choice.Pairings.Select(Choice.NameOf))}.");
        }

        return errors;
    }

    private void NoteColumns()
    {
        var place = Layout.Source.Header is { } header ? Layout.Source.Locate(header) : Layout.Source.Path;
        if (Choice.OverrulesNames)
            Notes.Add($"{place}: the columns go by position: {Choice.Describe()}. If that is wrong, set 'columns'.");
        if (Choice.LeftOut.Count > 0)
        {
            Notes.Add($"{place}: left out, and used neither as a variable nor as the time: "
                + $"{Listing.Of(Choice.LeftOut.Select(Layout.Describe))}.");
        }
    }
}
