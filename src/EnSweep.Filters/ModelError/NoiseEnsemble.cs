using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>The model error anomalies A^q of eq. (A2q), and their image under H.</summary>
internal sealed class NoiseEnsemble
{
    private readonly Moments _noise;
    private readonly Ensemble _members;
    private readonly Observer _observer;
    private readonly ProjectedNoise? _projection;

    /// <summary>A^q from the leading components of Q, spread over the members by Helmert's contrasts.</summary>
    public NoiseEnsemble(Workspace workspace, StateSpace system, int? noiseMembers)
        : this(workspace, system, members: Math.Min(noiseMembers ?? int.MaxValue, system.Model.Size + 1), null)
    {
        var contrasts = new Matrix(Size, Size + 1);
        for (var i = 1; i <= Size; i++)
        {
            var unit = Math.Sqrt(Size / (i * (i + 1.0)));
            contrasts.Row(i - 1)[..i].Fill(unit);
            contrasts[i - 1, i] = -i * unit;
        }
        Product.Multiply(system.ModelError.LeadingComponents(Size), contrasts, _members.Values);
        _noise.Read(_members);
    }

    private NoiseEnsemble(Workspace workspace, StateSpace system, int members, ProjectedNoise? projection)
    {
        _noise = new Moments(workspace, system.Model.Size, members);
        _members = new Ensemble(workspace.Matrix(system.Model.Size, members));
        _observer = new Observer(workspace, system, members);
        _projection = projection;
    }

    /// <summary>The number of columns of A^q.</summary>
    public int Size => Anomalies.Columns;

    public Matrix Anomalies => _noise.Anomalies;

    public static NoiseEnsemble For(Problem problem)
    {
        var (workspace, system, members, options) = problem;
        return options.NoiseInEnsembleSpace
            ? new(workspace, system, members, new ProjectedNoise(workspace, system.ModelError, members - 1))
            : new(workspace, system, system.ModelError.IsZero ? 2 : options.NoiseMembers);
    }

    /// <summary>Where Q is confined to the ensemble's subspace, A^q follows the propagated anomalies.</summary>
    public void Follow(Matrix propagated) => _projection?.Project(propagated, Anomalies);

    /// <summary>Line 11: HA^q, from members set around the given state.</summary>
    public Matrix Observe(Vector around)
    {
        around.CopyTo(_noise.Mean);
        _noise.Write(_members);
        _observer.Observe(_members);
        return _observer.Observed.Anomalies;
    }
}
