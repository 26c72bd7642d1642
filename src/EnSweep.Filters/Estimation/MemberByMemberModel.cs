namespace EnSweep.Filters;

/// <summary>
/// Lets the members carry parameters of a built-in model whose kernel takes only one value of each. It builds the model
/// anew for each member, which is slow. A member whose values the model refuses becomes NaN, so the filter diverges.
/// </summary>
/// <param name="kind">The model.</param>
/// <param name="settings">Its size, and the values of its other parameters.</param>
/// <param name="names">The parameters in the rows after the state.</param>
internal sealed class MemberByMemberModel(ModelKind kind, ModelSettings settings, IReadOnlyList<string> names) : IModel
{
    private readonly Ensemble _member = new(settings.Size, 1);

    public int Size => settings.Size + names.Count;

    public void Advance(Ensemble ensemble, int steps) => Advance(ensemble, steps, firstStep: 0);

    public void Advance(Ensemble ensemble, int steps, long firstStep)
    {
        Require.Variables(ensemble, Size, nameof(ensemble));
        for (var member = 0; member < ensemble.Members; member++)
        {
            ensemble.Values.CopyBlockTo(_member.Values, from: (0, member));
            if (ModelOf(ensemble, member) is { } model)
                model.Advance(_member, steps, firstStep);
            else
                _member[0, 0] = double.NaN;
            _member.Values.CopyBlockTo(ensemble.Values, to: (0, member));
        }
    }

    private IModel? ModelOf(Ensemble ensemble, int member)
    {
        var values = names.Index()
            .ToDictionary(each => each.Item, each => ensemble[settings.Size + each.Index, member]);
        var own = settings with
        {
            Forcing = values.GetValueOrDefault(ModelKind.ForcingName, settings.Forcing),
            Parameters = settings.Parameters.ToDictionary(
                given => given.Key, given => values.GetValueOrDefault(given.Key, given.Value)),
        };
        try
        {
            return kind.Build(own).Model;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }
}
