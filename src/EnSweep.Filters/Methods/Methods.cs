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

    public static MethodKind Of(Method method) => All.First(kind => kind.Method == method);
}
