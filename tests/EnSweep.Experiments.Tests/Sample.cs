using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;

namespace EnSweep.Experiments.Tests;

internal static class Sample
{
    public static Sweep Sweep(string text, params (string Name, NoiseMatrix Matrix)[] matrices) =>
        SweepReader.Read(text, "sweep.yaml", matrices.ToDictionary(pair => pair.Name, pair => pair.Matrix));

    /// <summary>The runs of one grid, given as the inside of its braces.</summary>
    public static List<RunSpec> Runs(string grid, string top = "") => [.. Sweep($"{top}\ngrid: {{{grid}}}").Runs()];

    public static NoiseMatrix Diagonal(params double[] diagonal) => new(
        diagonal.Length,
        [.. diagonal.SelectMany((value, row) => diagonal.Select((_, column) => row == column ? value : 0))]);
}
