namespace EnSweep.Filters;

/// <summary>The built-in methods.</summary>
internal static class Methods
{
    /// <summary>Every method, in the order of tables and legends.</summary>
    public static IReadOnlyList<MethodKind> All { get; } =
    [
        Etkf.Rand,
        Etkf.Det,
        Ienkf.Rand,
        Ienkf.Det,
        IenkfQ.Kind,
        LocalIenkfQ.Kind,
        Etkf.Kind,
        Denkf.Kind,
        PerturbedEnkf.Kind,
        Ensrf.Kind,
        Enks.Kind,
        Letkf.Kind,
        LocalEnsrf.Kind,
        Ienks.Kind,
        IenksQ.Kind,
        ParticleFilter.Kind,
        OptimalParticleFilter.Kind,
        Ekf.Kind,
        StaticBaseline.Var3D,
        StaticBaseline.Interpolation,
        StaticBaseline.Mean,
    ];

    private static readonly Dictionary<string, MethodKind> ByName = All.ToDictionary(kind => kind.Name);

    public static MethodKind? Find(string name) => ByName.GetValueOrDefault(name);

    /// <summary>Describes a user's method. A node that has its program replaces the factory.</summary>
    public static MethodKind OfUser(string name) => new(Method: null, name, name, Family.Own)
    {
        Supports = SupportedOptions.Ensemble,
        Build = _ => throw new InvalidOperationException($"The method '{name}' has not been loaded."),
        Cost = size => 200_000 + size.ForecastCost + 10 * size.AnalysisCost(size.P),
    };

    public static MethodKind Of(Method method) => All.First(kind => kind.Method == method);
}
