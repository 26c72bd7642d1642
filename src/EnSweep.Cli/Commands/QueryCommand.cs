using System.CommandLine;
using System.Data.Common;
using EnSweep.Cli.Terminal;
using EnSweep.Experiments.Runs;
using EnSweep.Results.Tables;

namespace EnSweep.Cli.Commands;

internal static class QueryCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "A results folder" };
        var sql = new Argument<string>("SQL")
        {
            Description = "DuckDB SQL, such as \"select method, T, rmse from best\" or \"describe runs\"",
        };
        var csv = new Option<bool>("--csv") { Description = "Print CSV: a header, full precision, null as empty" };
        var command = new Command("query", "Run SQL over the views 'runs' and 'best' of a results folder.")
        {
            folder, sql, csv,
        };
        command.SetAction(async (parsed, stop) =>
        {
            Action<TextWriter, DbDataReader, CancellationToken> write =
                parsed.GetValue(csv) ? QueryOutput.WriteCsv : QueryOutput.WriteAligned;

            // Console.Out would flush after every row.
            await using var output = new StreamWriter(Console.OpenStandardOutput());
            var path = parsed.GetRequiredValue(folder);
            ResultsDatabase.Query(path, parsed.GetRequiredValue(sql), rows => write(output, rows, stop), stop);
            ResultsDatabase.Query(
                path,
                Revisions.CountingSql,
                count => Warnings.Print(count.Read() ? Revisions.NoteOn(count.GetInt64(0), count.GetInt64(1)) : null),
                stop);
        });
        return command;
    }
}
