namespace EnSweep.EndToEnd.Tests.Service;

/// <summary>Sweep files for tests of the service, which care about little but their length.</summary>
internal static class Sweeps
{
    /// <summary>Eight runs that take an instant.</summary>
    public static string Brief(string name, string more = "") => $$"""
        name: {{name}}
        cycles: 40
        spinup: 10
        grid: {method: [enkf-det, ienkf-q], T: [1, 2], inflation: [1.05, 1.2]{{more}}}
        """;

    /// <summary>Four runs that outlast any test.</summary>
    public static string Endless(string name) => $$"""
        name: {{name}}
        cycles: 1000000000
        grid: {method: ienkf-q, inflation: 1.05, seed: [1, 2, 3, 4]}
        """;

    /// <summary>One run whose two attempts both blow up.</summary>
    public static string Diverging(string name) => $$"""
        name: {{name}}
        cycles: 200
        spinup: 0
        restarts: 1
        grid: {method: enkf-rand, T: 10, q: 1000, obs_variance: 1e6, inflation: 4}
        """;
}
