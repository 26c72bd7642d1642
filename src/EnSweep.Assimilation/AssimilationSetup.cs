using EnSweep.Experiments.Observing;
using EnSweep.Experiments.Runs;
using EnSweep.Programs;

namespace EnSweep.Assimilation;

/// <summary>A column of the observations, as the filter sees it.</summary>
/// <param name="Name">The name of the column, or else of what it observes.</param>
/// <param name="Row">Its row of H, or its station if there is a network.</param>
/// <param name="Site">The variable at which it lies. Null if the model's own operator does not say.</param>
/// <param name="Variance">The variance of its error.</param>
internal sealed record Sensor(string Name, int Row, int? Site, double Variance);

/// <summary>The system to be filtered, once the columns of the observations are matched with the state.</summary>
/// <param name="Run">The filter's settings.</param>
/// <param name="Start">The first ensemble.</param>
/// <param name="Choice">What each column of the observations is.</param>
/// <param name="System">The model, Q, H and R.</param>
/// <param name="Sensors">One for each value of a row.</param>
/// <param name="Notes">Choices that were made for the user.</param>
internal sealed record AssimilationSetup(
    RunSpec Run, EnsembleFile Start, ColumnChoice Choice, StateSpace System, List<Sensor> Sensors, List<string> Notes)
{
    /// <summary>Null if H is fixed, and has a row for each sensor.</summary>
    public Network? Network { get; private init; }

    public static AssimilationSetup Read(
        FilterFile file, RunSpec run, LoadedModel model, EnsembleFile start, Func<TableHints, RowSource> open)
    {
        var network = file.NetworkOf(run, model);
        var system = SystemBuilder.SystemOf(run, model);
        var observables = new Observables(system, model, network, run.Get(Catalog.ObsStride), start);
        var layout =
            TableLayout.Read(open(file.Keys.Hints(observables.Width, start.VariableNames.Concat(start.OwnNames))));

        // The names in the observations can show that a comment above the ensemble is its header.
        var ownNames = (layout.Names ?? []).Where(name => name != "" && !ColumnNames.IsKnown(name));
        start = start.ConfirmedBy([.. ownNames, .. file.VariablesMentioned]);
        observables = new Observables(system, model, network, run.Get(Catalog.ObsStride), start);
        if (run.Options.Kind.IsLocal && model.Observations is not null && observables.Sites is null
            && system.Geometry?.Observations is null)
            throw new BadInputException(ExternalObservations.SitesAreNeeded);
        var choice = new ColumnChoice(layout, observables, file.Keys, start.Header.Clock.Time);

        // Observing the whole state, with the other values missing, is the same as observing the chosen variables.
        List<string> notes = [];
        var stride = observables.Stride;
        if (choice.Matches.Any(match => match.Observable % observables.Stride != 0))
        {
            stride = 1;
            var whole = ExternalObservations.Of(model, stride, run.Get(Catalog.ObsSquare));
            system = system with { Observations = whole, Geometry = model.Geometry };
            notes.Add($"'obs_stride' has no effect, since {choice.Describe()}.");
        }

        var errors = ErrorsOf(file, run, choice, notes);
        double VarianceOf(int column, int station) => network is null ? errors[column, column]
            : file.ObsVariances is null ? network.VarianceOf(station, system.ObservationError)
            : errors[column, column] * (network.Stations[station].Variance ?? 1);

        List<Sensor> sensors =
        [
            .. choice.Matches.Select((match, i) => new Sensor(
                choice.NameOf(match),
                match.Observable / stride,
                observables.Sites?[match.Observable],
                VarianceOf(i, match.Observable))),
        ];
        var all = network is null
            ? ObservationErrors.Widen(errors, [.. sensors.Select(sensor => sensor.Row)], system.Observations.Size)
            : ObservationErrors.OfNetwork(file.ObsVariances, errors, sensors, network, system.ObservationError);
        system = system with { ObservationError = all, Scales = file.ScalesOf(start.VariableNames) ?? system.Scales };
        system = Estimation.Augment(run, system);
        return new AssimilationSetup(run, start, choice, system, sensors, [.. notes, .. choice.Notes()])
        {
            Network = network,
        };
    }

    private static Covariance ErrorsOf(FilterFile file, RunSpec run, ColumnChoice choice, List<string> notes)
    {
        if (file.ObsVariances is not { } node)
            return Covariance.ScaledIdentity(choice.Matches.Count, run.Get(Catalog.ObsVariance));
        if (run[Catalog.ObsNoise] is not Keywords.IdentityNoise)
            throw node.Place.Error("with 'obs_noise', 'obs_variance' is the one number r of R = r*C. Remove either.");
        var errors = ObservationErrors.Read(node, file.Folder, choice, out var wentByOrder);
        if (wentByOrder && !choice.Matches.SequenceEqual(choice.Matches.OrderBy(match => match.Observable)))
        {
            notes.Add($"{node.Place}: 'obs_variance' follows the order of the columns, which is not the ensemble's: "
                + $"{Listing.Quoted(choice.Matches.Select(choice.NameOf))}.");
        }

        return errors;
    }
}
