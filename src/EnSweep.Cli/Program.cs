using System.CommandLine;
using EnSweep.Cli;
using EnSweep.Cli.Client;
using EnSweep.Cli.Commands;
using EnSweep.Cli.Nodes;

var root = new RootCommand("Compares ensemble Kalman filters in sweeps of twin experiments that lose no work.")
{
    RunCommand.Create(),
    PlanCommand.Create(),
    InitCommand.Create(),
    QueryCommand.Create(),
    ReportCommand.Create(),
    ServeCommand.Create(),
    WorkerCommand.Create(),
    SubmitCommand.Create(),
    SweepCommands.Status(),
    SweepCommands.Cancel(),
    DownloadCommand.Create(),
    ClusterCommand.Create(),
    AssimilateCommand.Create(),
};
return await Shell.RunAsync(root, args);
