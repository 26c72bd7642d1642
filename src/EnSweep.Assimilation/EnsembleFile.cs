using System.Globalization;
using System.Text.RegularExpressions;
using EnSweep.Experiments;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Input.Tables;

namespace EnSweep.Assimilation;

/// <summary>An ensemble as a table with a row for each member.</summary>
/// <param name="Ensemble">The members.</param>
/// <param name="Cycle">
/// The cycles behind it, from which the filter's random numbers go on. 0 for a user's own file.
/// </param>
/// <param name="Names">Of the variables, if the file has a header.</param>
internal sealed partial record EnsembleFile(Ensemble Ensemble, long Cycle, IReadOnlyList<string>? Names)
{
    private const string Format = "1";

    public static EnsembleFile Read(RowSource source, ExpectedWidth? width)
    {
        var table = new Table(source, width, allowsMissing: false);
        List<double[]> members = [];
        foreach (var row in table.Rows())
        {
            members.Add(row.Values);
            if ((long)members.Count * row.Values.Length * sizeof(double) > Limits.BytesPerRun / 8)
            {
                throw new BadInputException(
                    $"{source.Locate(row.Source)}: the ensemble is too large for one run. Use fewer members.");
            }
        }

        if (members.Count < 2 || members[0].Length == 0)
        {
            throw new BadInputException(
                $"{source.Path}: an ensemble needs two members or more. Give a row of numbers for each.");
        }

        var ensemble = new Ensemble(members[0].Length, members.Count);
        foreach (var (member, values) in members.Index())
        {
            for (var variable = 0; variable < values.Length; variable++)
                ensemble[variable, member] = values[variable];
        }

        return new EnsembleFile(ensemble, CycleOf(source), table.Columns.Names);
    }

    /// <summary>The first line is a comment to numpy.loadtxt, and a header to pandas and R.</summary>
    public void Write(Stream stream)
    {
        using var text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        var variables = Enumerable.Range(0, Ensemble.Variables);
        var names = string.Join(',', variables.Select(i => $"x{i + 1}"));
        text.WriteLine($"# ensweep v{Format} after cycle {Cycle}: {names}");
        for (var member = 0; member < Ensemble.Members; member++)
            text.WriteLine(string.Join(',', variables.Select(i => Domain.Format(Ensemble[i, member]))));
    }

    private static long CycleOf(RowSource source)
    {
        if (Stamp().Match(source.Opening) is not { Success: true } stamp)
            return 0;
        return stamp.Groups["format"].Value == Format
            ? long.Parse(stamp.Groups["cycle"].ValueSpan, CultureInfo.InvariantCulture)
            : throw new Place(source.Path, 1)
                .Error("a later release of ensweep wrote this file. Upgrade to go on from it.");
    }

    [GeneratedRegex("# ensweep v(?<format>[0-9]+) after cycle (?<cycle>[0-9]{1,18}):")]
    private static partial Regex Stamp();
}
