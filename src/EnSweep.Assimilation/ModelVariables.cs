namespace EnSweep.Assimilation;

/// <summary>Fits a user's ensemble to the variables of a model as equations, which have names and an order.</summary>
internal static class ModelVariables
{
    /// <summary>
    /// An ensemble without names gets the model's, and one with the model's names is put in their order. With other
    /// names it goes by position, and keeps them.
    /// </summary>
    /// <param name="start">The ensemble as its file has it.</param>
    /// <param name="variables">The model's names; empty if it is not given as equations.</param>
    /// <param name="path">The ensemble's file.</param>
    /// <param name="warnings">Receives what the user should know.</param>
    public static EnsembleFile Fit(
        EnsembleFile start, IReadOnlyList<string> variables, string path, List<string> warnings)
    {
        if (variables.Count != start.Variables)
            return start;
        start = start.ConfirmedBy(variables);
        if (start.Header.Names is not { } names)
        {
            return variables.SequenceEqual(start.VariableNames)
                ? start
                : start with { Header = start.Header with { Names = variables } };
        }

        var index = new NameIndex(variables);
        var places = names.Select(index.Find).ToList();
        var moved = Enumerable.Range(0, names.Count).Where(column => (places[column] ?? column) != column).ToList();
        if (moved is not [var first, ..])
            return start;
        if (places.OfType<int>().Distinct().Count() == variables.Count)
        {
            warnings.Add($"{path}: its columns are put in the model's order, {Listing.Quoted(variables)}. "
                + "Lists and tables without names must follow that order too.");
            return InOrder(start, [.. Enumerable.Range(0, names.Count).OrderBy(column => places[column])]);
        }

        // x0, x1, … only count from another start than the model's x1, x2, …
        if (!NameIndex.AreSerialNumbers(names))
        {
            warnings.Add($"{path}: its columns go by position, so {Wording.Quote(names[first])} is the model's "
                + $"{Wording.Quote(variables[first])}. If that is wrong, give every column the model's name for it.");
        }

        return start;
    }

    /// <summary>Estimated parameters stay where they are, after the state.</summary>
    private static EnsembleFile InOrder(EnsembleFile start, int[] columns)
    {
        var ensemble = new Ensemble(start.Ensemble.Variables, start.Ensemble.Members);
        for (var row = 0; row < ensemble.Variables; row++)
            start.Ensemble.Row(row < columns.Length ? columns[row] : row).CopyTo(ensemble.Row(row));
        var header = start.Header with { Names = [.. columns.Select(column => start.VariableNames[column])] };
        return start with { Ensemble = ensemble, Header = header };
    }
}
