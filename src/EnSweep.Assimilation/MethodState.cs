using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using EnSweep.Filters;
using EnSweep.Results;

namespace EnSweep.Assimilation;

/// <summary>
/// What a method carries besides the ensemble, such as particles' weights, in a file beside ensemble.csv. Its first
/// line names the method and the ensemble that it belongs to.
/// </summary>
internal static class MethodState
{
    public static string PathBeside(string ensemble) => Path.ChangeExtension(ensemble, ".state");

    /// <summary>An empty state leaves no file.</summary>
    public static void Write(string ensemblePath, string method, Ensemble ensemble, byte[] state)
    {
        if (state.Length == 0)
            File.Delete(PathBeside(ensemblePath));
        else
            AtomicFile.Write(PathBeside(ensemblePath), [.. Heading(method, ensemble), .. state]);
    }

    /// <summary>Null if the file is absent, or is not for this method and this ensemble.</summary>
    public static byte[]? Read(string ensemblePath, string method, Ensemble ensemble)
    {
        var (path, heading) = (PathBeside(ensemblePath), Heading(method, ensemble));
        return File.Exists(path) && File.ReadAllBytes(path) is var bytes && bytes.AsSpan().StartsWith(heading)
            ? bytes[heading.Length..]
            : null;
    }

    private static byte[] Heading(string method, Ensemble ensemble)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (var variable = 0; variable < ensemble.Variables; variable++)
            hash.AppendData(MemoryMarshal.AsBytes(ensemble.Row(variable)));
        return Encoding.UTF8.GetBytes($"ensweep state v1 {method} {Convert.ToHexStringLower(hash.GetCurrentHash())}\n");
    }
}
