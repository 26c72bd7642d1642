using System.Text;
using EnSweep.Cli;

namespace EnSweep.EndToEnd.Tests.Support;

/// <summary>
/// Runs the command inside the test's process, which saves the second or two that a new process spends compiling.
/// A test of signals, standard input or environment variables needs an <see cref="EnSweepProcess"/> instead.
/// </summary>
internal static class InProcess
{
    private static readonly Capture Output = new(Console.Out), Errors = new(Console.Error);

    static InProcess()
    {
        Console.SetOut(Output);
        Console.SetError(Errors);
    }

    public static async Task<Outcome> RunAsync(params string[] arguments)
    {
        var output = Output.Begin();
        var errors = Errors.Begin();
        var stop = TestContext.Current.CancellationToken;
        var exitCode = await Task.Run(() => Shell.RunAsync(arguments, Console.Out, stop)).WaitAsync(Wait.Patience);
        return new Outcome(exitCode, output.ToString(), errors.ToString());
    }

    /// <summary>All tests share the working directory, so the caller must be in the collection Alone.</summary>
    public static async Task<Outcome> RunInAsync(string directory, params string[] arguments)
    {
        Assert.Equal(nameof(Alone), TestContext.Current.TestCollection?.TestCollectionDisplayName);
        var before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = directory;
        try
        {
            return await RunAsync(arguments);
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }

    /// <summary>Keeps apart what commands print at the same time, by the flow of tasks that each one starts.</summary>
    private sealed class Capture : TextWriter
    {
        private readonly AsyncLocal<StringWriter?> _current = new();
        private readonly TextWriter _console;

        public Capture(TextWriter console)
        {
            _console = console;
            NewLine = "\n";
        }

        public override Encoding Encoding => Encoding.UTF8;

        public StringWriter Begin() => _current.Value = new StringWriter();

        public override void Write(char value) => (_current.Value ?? _console).Write(value);
    }
}
