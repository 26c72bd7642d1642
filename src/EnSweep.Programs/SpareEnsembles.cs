using EnSweep.Filters;

namespace EnSweep.Programs;

/// <summary>Room for any number of members. A cycle comes back to the same few, which are kept.</summary>
internal sealed class SpareEnsembles(int variables)
{
    private const int MostKept = 8;

    private readonly Dictionary<int, Ensemble> _byMembers = [];

    public Ensemble this[int members]
    {
        get
        {
            if (_byMembers.TryGetValue(members, out var kept))
                return kept;
            if (_byMembers.Count == MostKept)
                _byMembers.Clear();
            return _byMembers[members] = new Ensemble(variables, members);
        }
    }
}
