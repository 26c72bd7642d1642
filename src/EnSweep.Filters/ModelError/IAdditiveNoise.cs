using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// A way to add model error to anomalies without adding members: the "Rand" or "Det" of a method's name.
/// </summary>
internal interface IAdditiveNoise
{
    /// <summary>Null if there is no model error.</summary>
    static IAdditiveNoise? For(Problem problem, AddNoise way) =>
        problem.System.ModelError.IsZero ? null
        : way == AddNoise.Rand ? new RandomNoise(problem.Workspace, problem.System.ModelError, problem.Size)
        : new DeterministicNoise(problem.Workspace, problem.System.ModelError, problem.Size);

    void Add(Matrix anomalies, ref RandomStream random);
}

/// <summary>Eq. (eq:rand). A draw of m − 1 columns is a centred draw of m members, so the mean stays.</summary>
internal sealed class RandomNoise(Workspace workspace, Covariance modelError, int size) : IAdditiveNoise
{
    private readonly Matrix _white = workspace.Matrix(modelError.Size, size);
    private readonly Matrix _coloured = workspace.Matrix(modelError.Size, size);

    public void Add(Matrix anomalies, ref RandomStream random)
    {
        random.FillNormal(_white);
        modelError.Colour(_white, _coloured);
        Elementwise.Combine(1, anomalies, 1 / Math.Sqrt(size), _coloured, anomalies);
    }
}
