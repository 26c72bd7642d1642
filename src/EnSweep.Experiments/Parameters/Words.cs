using EnSweep.Filters;

namespace EnSweep.Experiments.Parameters;

/// <summary>The fixed words of sweep files, and what they stand for in the library.</summary>
internal static class Words
{
    public const string EnkfRand = "enkf-rand";
    public const string EnkfDet = "enkf-det";
    public const string IenkfRand = "ienkf-rand";
    public const string IenkfDet = "ienkf-det";
    public const string IenkfQ = "ienkf-q";
    public const string LocalIenkfQ = "local-ienkf-q";

    public const string Lorenz96 = "lorenz96";
    public const string Lorenz63 = "lorenz63";

    public const string IdentityNoise = "identity";
    public const string RaanesNoise = "raanes";

    public const string Transform = "transform";
    public const string Bundle = "bundle";
    public const string EnsembleSpace = "ensemble";
    public const string PaperInflations = "paper";

    public static OrderedDictionary<string, Method> Methods { get; } = new()
    {
        [EnkfRand] = Method.EnkfRand,
        [EnkfDet] = Method.EnkfDet,
        [IenkfRand] = Method.IenkfRand,
        [IenkfDet] = Method.IenkfDet,
        [IenkfQ] = Method.IenkfQ,
        [LocalIenkfQ] = Method.LocalIenkfQ,
    };

    public static OrderedDictionary<string, Variant> Variants { get; } = new()
    {
        [Transform] = Variant.Transform,
        ["joint"] = Variant.Joint,
        ["root-block"] = Variant.RootBlock,
        [Bundle] = Variant.Bundle,
    };

    public static bool IsBuiltInModel(string name) => name is Lorenz96 or Lorenz63;

    public static bool IsBuiltInNoise(string name) => name is IdentityNoise or RaanesNoise;
}
