using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary>Finds a Python that has some packages, and skips the test if there is none.</summary>
internal static class Python
{
    public static async Task<string> With(params string[] packages)
    {
        var ofCI = Path.Combine(Machine.Repository, "artifacts", "conda", "bin", "python");
        foreach (var python in (string[])["python3", "/usr/bin/python3", "python", ofCI])
        {
            try
            {
                var names = string.Join(' ', packages);
                var probe = $"import importlib.util as u; exit(not all(map(u.find_spec, '{names}'.split())))";
                if ((await EnSweepProcess.RunProgramAsync([python, "-c", probe])).ExitCode == 0)
                    return python;
            }
            catch (System.ComponentModel.Win32Exception)
            {
                // There is no such program.
            }
        }

        Assert.Skip($"Needs a python3 with {string.Join(", ", packages)}.");
        return "";
    }

    /// <summary>Writes a script that has NumPy and ensweep_model at hand, and returns the command to run it.</summary>
    public static async Task<string> Command(Scratch scratch, string file, string script)
    {
        const string Imports = "import numpy as np\nfrom ensweep_model import serve, serve_method\n";
        return $"{await With("numpy")} \"{scratch.Write(file, Imports + script)}\"";
    }

    /// <summary>The first block of code in that language on a page of the docs.</summary>
    public static string Block(string page, string language) => Blocks(page, language).First();

    public static IEnumerable<string> Blocks(string page, string language) => Regex
        .Matches(File.ReadAllText(Path.Combine(Machine.Repository, "docs", page)), $"(?s)```{language}\n(.*?)```")
        .Select(match => match.Groups[1].Value);
}
