namespace EnSweep.Programs;

/// <summary>Reuses scratch ensembles by their number of members, since cycles ask for the same few.</summary>
public sealed class EnsemblePool(int variables)
{
    private const int MaxKept = 8;

    private readonly Dictionary<int, Ensemble> _byMembers = [];

    public Ensemble this[int members]
    {
        get
        {
            if (_byMembers.TryGetValue(members, out var kept))
                return kept;
            if (_byMembers.Count == MaxKept)
                _byMembers.Clear();
            return _byMembers[members] = new Ensemble(variables, members);
        }
    }
}
