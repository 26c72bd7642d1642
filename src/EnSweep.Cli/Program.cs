using EnSweep.Cli;

// Long tables go to this writer, since Console.Out would flush after every row.
await using var output = new StreamWriter(Console.OpenStandardOutput());
return await Shell.RunAsync(args, output, Signals.Listen());
