using System.Data.Common;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Twin;

namespace EnSweep.Storage.Tables;

/// <summary>Turns rows of <see cref="Layouts.Runs"/> back into attempts, which then lack their traces.</summary>
internal sealed class RunsReader(DbDataReader row)
{
    private readonly Dictionary<string, int> _columns = Enumerable.Range(0, row.FieldCount).ToDictionary(row.GetName);
    private RunSpec? _first;

    private List<OwnParameter> OwnKeys =>
        field ??= [.. _columns.Keys.Select(OwnParameter.Find).OfType<OwnParameter>()];

    /// <returns>Null if the row's parameters are not those of its id.</returns>
    public Attempt? Read()
    {
        var run = new RunSpec(ReadSettings(), Whole("cycles"), Whole("spinup"));
        if (run.Id != Text("run_id"))
            return null;

        var progress = new Progress(
            Whole("attempt"), Whole("cycles_completed"), Real("cpu_seconds")!.Value, [], string.Intern(Text("node")!));
        return new Attempt(
            run.ShareWith(_first ??= run),
            progress,
            Enum.Parse<AttemptStatus>(Text("status")!, ignoreCase: true),
            Text("reason"),
            Real("rmse") is null ? null : new RunStatistics(Real),
            string.Intern(Text("engine")!));
    }

    /// <summary>A parameter that is newer than the table takes its default.</summary>
    private Settings ReadSettings()
    {
        var values = new object?[Catalog.All.Count];
        var settings = new Settings(values);
        foreach (var key in Catalog.All)
            values[key.Index] = _columns.ContainsKey(key.Name) ? Value(key.Name) : key.DefaultIn(settings);
        return OwnKeys.Aggregate(settings, (all, own) => Real(own.Name) is { } value ? all.With(own, value) : all);
    }

    private object? Value(string column) =>
        _columns.TryGetValue(column, out var index) && !row.IsDBNull(index) ? row.GetValue(index) : null;

    private string? Text(string column) => (string?)Value(column);

    private double? Real(string column) => (double?)Value(column);

    private int Whole(string column) => (int)Value(column)!;
}
