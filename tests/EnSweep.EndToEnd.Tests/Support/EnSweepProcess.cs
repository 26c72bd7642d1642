using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace EnSweep.EndToEnd.Tests.Support;

/// <summary>How a process ended, and what it printed.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    /// <summary>Standard output, after asserting that the process succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}.\n{Output}\n{Errors}");
        return Output;
    }
}

/// <summary>The real executable, or another program, started by a test. Disposing kills it and its children.</summary>
internal sealed class EnSweepProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _errors = new();

    private EnSweepProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_errors, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        _process.StandardInput.Close();
    }

    /// <summary>The words that start ensweep, for a wrapper such as <c>ip netns exec</c>.</summary>
    public static string[] CommandLine { get; } =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Combine(AppContext.BaseDirectory, "ensweep.dll")];

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>Standard output so far.</summary>
    public string Output => Read(_output);

    /// <summary>Standard error so far.</summary>
    public string Errors => Read(_errors);

    public static EnSweepProcess Start(params string[] arguments) => StartProgram([.. CommandLine, .. arguments]);

    public static EnSweepProcess StartProgram(
        IReadOnlyList<string> command, string? directory = null,
        IReadOnlyDictionary<string, string?>? environment = null)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = directory ?? "",
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string?>())
            start.Environment[name] = value;
        return new EnSweepProcess(start);
    }

    public static Task<Outcome> RunAsync(params string[] arguments) => RunProgramAsync([.. CommandLine, .. arguments]);

    public static async Task<Outcome> RunProgramAsync(
        IReadOnlyList<string> command, string? directory = null,
        IReadOnlyDictionary<string, string?>? environment = null)
    {
        using var process = StartProgram(command, directory, environment);
        return await process.ExitAsync();
    }

    /// <summary>The header and rows that <c>ensweep query --csv</c> prints.</summary>
    public static async Task<string[]> QueryAsync(string folder, string sql) =>
        (await InProcess.RunAsync("query", folder, sql, "--csv")).Succeeded().TrimEnd('\n').Split('\n');

    /// <summary>Every attempt with all that is deterministic, at full precision: equal text means equal bits.</summary>
    public static Task<string[]> BitsAsync(string folder) =>
        QueryAsync(folder, "select * exclude (cpu_seconds, node) from runs order by run_id, attempt");

    public async Task<Outcome> ExitAsync()
    {
        try
        {
            await _process.WaitForExitAsync(TestContext.Current.CancellationToken).WaitAsync(Wait.Patience);
        }
        catch (TimeoutException)
        {
            Assert.Fail(
                $"The process did not end: {string.Join(' ', _process.StartInfo.ArgumentList)}\n{Output}\n{Errors}");
        }

        return new Outcome(_process.ExitCode, Output, Errors);
    }

    /// <summary>Sends TERM, INT, STOP, CONT or the like to this process alone.</summary>
    public void Signal(string name)
    {
        Machine.RequireSignals();
        using var kill = Process.Start(
            "sh", ["-c", "kill -s \"$0\" \"$1\"", name, Id.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
        Assert.Equal(0, kill.ExitCode);
    }

    /// <summary>kill -9 of this process alone.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit(Wait.Patience);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(Wait.Patience);
        _process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
            text.Append(line is null ? "" : line + "\n");
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
