using System.Security.Cryptography;
using System.Text;
using EnSweep.Experiments.Parameters;
using EnSweep.Input;

namespace EnSweep.Experiments.Runs;

/// <summary>
/// Hashes what decides a result. Stored results are found by it, so the recipe is fixed. Values at their default are
/// left out, which keeps every identity when a parameter is added.
/// </summary>
internal static class RunIdentity
{
    private static readonly Parameter[] RunOrder = [.. Catalog.All.OrderBy(p => p.Name, StringComparer.Ordinal)];
    private static readonly Parameter[] CellOrder = [.. RunOrder.Intersect(Catalog.OfCell)];

    public static string Of(RunSpec run, bool wholeCell)
    {
        var text = new StringBuilder(FormattableString.Invariant($"cycles={run.Cycles}\nspinup={run.Spinup}\n"));
        foreach (var parameter in wholeCell ? CellOrder : RunOrder)
        {
            // A noise file counts by its numbers, so that renaming it loses no run.
            var isFileName = parameter == Catalog.Noise && run[Catalog.NoiseHash] is not null;
            if (!isFileName && Departs(run.Settings, parameter))
                text.Append(parameter.Name).Append('=').Append(Domain.Format(run[parameter]!)).Append('\n');
        }

        // A program may change its defaults and keep its version, so its parameters always count.
        foreach (var (name, value) in run.Settings.Own)
            text.Append("param_").Append(name.ToLowerInvariant()).Append('=').Append(Domain.Format(value)).Append('\n');

        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString())), 0, 8);
    }

    /// <summary>Whether the parameter applies and is not at its default.</summary>
    public static bool Departs(Settings settings, Parameter parameter) =>
        settings[parameter] is { } value
        && !value.Equals(parameter == Catalog.Mq ? FullNoiseRank(settings) : parameter.Default);

    /// <summary>The default of <c>mq</c>.</summary>
    public static string FullNoiseRank(Settings settings) => Domain.Format(settings.Get(Catalog.N) + 1);
}
