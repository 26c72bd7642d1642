using System.Security.Cryptography;
using System.Text;

namespace EnSweep.Experiments.Runs;

/// <summary>
/// A run's id is a hash of all that decides its result. Stored results are found by it, so the hashed text must never
/// change. Values at their default are left out, so that adding a parameter changes no id.
/// </summary>
public static class RunIdentity
{
    private static readonly Parameter[] Order = [.. Catalog.All.OrderBy(p => p.Name, StringComparer.Ordinal)];

    public static string Of(RunSpec run) => Hash(run, leavesOut: _ => false, tuned: []);

    /// <summary>
    /// The id that runs share if they differ only in the seed and the tuned parameters. The tuned names are hashed too,
    /// or else a cell tuned over localization would have the id of the cell with the default localization.
    /// </summary>
    public static string OfCell(RunSpec run, IReadOnlyList<Parameter> tuned) => Hash(
        run,
        leavesOut: key => key == Catalog.Seed || tuned.Contains(key)
            || (key == Catalog.Revision && Revisions.FollowsFrom(run, tuned)),
        tuned.Where(key => key != Catalog.Inflation && run[key] is not null));

    /// <summary>Whether the parameter applies and is not at its default.</summary>
    public static bool IsNonDefault(Settings settings, Parameter parameter) => parameter is CustomParameter own
        ? settings.CustomValues.ContainsKey(own.DeclaredName)
        : settings[parameter] is { } value && !value.Equals(parameter.Implied?.Of(settings) ?? parameter.Default);

    private static string Hash(RunSpec run, Func<Parameter, bool> leavesOut, IEnumerable<Parameter> tuned)
    {
        var text = new StringBuilder(FormattableString.Invariant($"cycles={run.Cycles}\nspinup={run.Spinup}\n"));
        void Add(string name, object value) => text.Append(name).Append('=').Append(Domain.Format(value)).Append('\n');

        foreach (var parameter in Order)
        {
            // A file counts by the hash of its numbers, which is a parameter too.
            if (IsNonDefault(run.Settings, parameter) && !leavesOut(parameter)
                && FileKey.HashOf(run, parameter) is null)
                Add(parameter.Name, run[parameter]!);
        }

        foreach (var own in run.CustomKeys.Where(key => IsNonDefault(run.Settings, key) && !leavesOut(key)))
            Add(own.Name.ToLowerInvariant(), run[own]!);
        foreach (var name in tuned.Select(key => key.Name.ToLowerInvariant()).Order(StringComparer.Ordinal))
            Add("tune", name);

        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString())), 0, 8);
    }
}
