using System.Runtime.InteropServices;
using EnSweep.EndToEnd.Tests.Own;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.PythonPackage;

[Trait("Tier", "Slow")]
public sealed class PackageSuiteTests
{
    [Fact]
    public async Task The_Python_packages_own_tests_pass_with_this_build()
    {
        var python = await Python.With("pytest", "pandas", "pyarrow", "xarray", "nbclient", "ipykernel");
        var folder = Path.Combine(Machine.Repository, "python");
        using var scratch = new Scratch();
        var environment = new Dictionary<string, string?>
        {
            ["PYTHONPATH"] = folder,
            ["ENSWEEP_PROGRAM"] = Path.Combine(
                AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "ensweep.exe" : "ensweep"),
            ["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory()),
        };

        var outcome = await EnSweepProcess.RunProgramAsync(
            [python, "-m", "pytest", "-q", "--basetemp", scratch["tests"], Path.Combine(folder, "tests")],
            environment: environment);

        Assert.Contains(" passed", outcome.Succeeded());
    }
}
