namespace EnSweep.Assimilation;

/// <summary>Notices when a user's model turns a finite state into NaN or infinity.</summary>
internal sealed class CheckedModel(IModel model, IReadOnlyList<string> names) : IModel
{
    private double[] _given = [];

    public int Size => model.Size;

    /// <summary>The first fault since <see cref="Reset"/>. It completes the sentence "The model ...".</summary>
    public string? Fault { get; private set; }

    public void Reset() => Fault = null;

    public void Advance(Ensemble ensemble, int steps) => Advance(ensemble, steps, firstStep: 0);

    public void Advance(Ensemble ensemble, int steps, long firstStep)
    {
        var members = ensemble.Members;
        if (_given.Length < Size * members)
            _given = new double[Size * members];
        for (var variable = 0; variable < Size; variable++)
            ensemble.Row(variable).CopyTo(_given.AsSpan(variable * members));

        model.Advance(ensemble, steps, firstStep);
        Fault ??= FaultIn(ensemble);
    }

    private string? FaultIn(Ensemble result)
    {
        var members = result.Members;
        for (var variable = 0; variable < Size; variable++)
        {
            var row = result.Row(variable);
            for (var member = 0; member < members; member++)
            {
                if (!double.IsFinite(row[member]))
                    return Describe(variable, row[member], [.. names.Select((_, i) => _given[(i * members) + member])]);
            }
        }

        return null;
    }

    private string? Describe(int variable, double value, double[] state) => state.All(double.IsFinite)
        ? $"returned {(double.IsNaN(value) ? "NaN" : "infinity")} for {Wording.Quote(names[variable])}, from a state "
            + $"with {Listing.Of(state.Select((x, i) => $"{Wording.Quote(names[i])} = {x:G4}"))}"
        : null;
}
