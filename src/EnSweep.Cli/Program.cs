using EnSweep.Cli;

return await Shell.RunAsync(CommandTree.Create(), args);
