using System.CommandLine;
using EnSweep.Cli;
using EnSweep.Cli.Commands;

var root = new RootCommand("Compares ensemble Kalman filters in sweeps of twin experiments that lose no work.")
{
    InitCommand.Create(),
    QueryCommand.Create(),
    ReportCommand.Create(),
    AssimilateCommand.Create(),
};
return await Shell.RunAsync(root, args);
