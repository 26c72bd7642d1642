using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Cluster.Tests.Support;

/// <summary>An external model without a program: Lorenz-96, which does what a test wants before each call.</summary>
internal sealed class ScriptedModel(int size, Action beforeEachCall) : IProgramHost, IModel
{
    private readonly Lorenz96 _model = new(size, 8, 0.05);

    public int Size => size;

    /// <summary>A catalog with one model, named <c>own</c>.</summary>
    public static ProgramCatalog Catalog(Action? beforeEachCall = null, string version = "1", int size = 8) =>
        new([new ProgramIdentity("own", version, size)], () => new ScriptedModel(size, beforeEachCall ?? (() => { })));

    public LoadedModel Load(string name, IReadOnlyDictionary<string, double>? parameters) =>
        new(this, [.. Enumerable.Repeat(8.0, size)]);

    public void Advance(Ensemble ensemble, int steps)
    {
        beforeEachCall();
        _model.Advance(ensemble, steps);
    }

    public void Dispose()
    {
    }
}

/// <summary>Makes runs last until a test releases them, without keeping a core busy.</summary>
internal sealed class Brake
{
    private volatile bool _isReleased;

    public Brake(int size = 8) => Programs = ScriptedModel.Catalog(Hold, size: size);

    public ProgramCatalog Programs { get; }

    public void Release() => _isReleased = true;

    private void Hold()
    {
        if (!_isReleased)
            Thread.Sleep(100);
    }
}
