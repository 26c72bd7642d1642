using EnSweep.Numerics;

namespace EnSweep.Experiments.Twin;

/// <summary>
/// The units in which a twin experiment perturbs and scores states: each variable's declared scale sᵢ, or 1 if the
/// model declares none. So the results do not depend on the units in which a model stores its variables.
/// </summary>
internal sealed class StateScales(IReadOnlyList<double>? scales)
{
    private Vector? _state;
    private Ensemble? _ensemble;

    public bool AreDeclared => scales is not null;

    public double this[int variable] => scales?[variable] ?? 1;

    /// <summary>√((1/n) Σᵢ (xᵢ/sᵢ)²).</summary>
    public double RootMeanSquare(Vector state) => Math.Sqrt(Dots.SumOfSquares(Divide(state)) / state.Length);

    /// <summary>Returns xᵢ/sᵢ, in a vector that is valid until the next call.</summary>
    public Vector Divide(Vector state)
    {
        if (scales is null)
            return state;
        _state ??= new Vector(state.Length);
        for (var i = 0; i < state.Length; i++)
            _state[i] = state[i] / scales[i];
        return _state;
    }

    /// <summary>Returns each member's xᵢ/sᵢ, in an ensemble that is valid until the next call.</summary>
    public Ensemble Divide(Ensemble ensemble)
    {
        if (scales is null)
            return ensemble;
        _ensemble ??= new Ensemble(ensemble.Variables, ensemble.Members);
        for (var i = 0; i < ensemble.Variables; i++)
        {
            Span<double> from = ensemble.Row(i), into = _ensemble.Row(i);
            for (var j = 0; j < from.Length; j++)
                into[j] = from[j] / scales[i];
        }

        return _ensemble;
    }
}
